// The manual's examples go through one `deno check` and one run, beside two that are broken on purpose.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { join } from "node:path";
import manifest from "../../deno.json" with { type: "json" };
import { run, withTempDir } from "../support/environment.ts";
import { extract, IMPORTS, readManual } from "./extract.ts";

const pages = readManual();
const examples = pages.flatMap(({ path, text }) => extract(path, text));

/** It needs nothing from the reader or from JSR, and starts no server. */
const isRunnable = ({ code }) => !/^\s*declare\s|\benv\.|"@std\/|\b(serve|listen)\(/m.test(code);

const [ILL_TYPED, THROWING] = extract(
  "broken.ts",
  `/**
 * \`\`\`ts
 * import { gzip } from "@keelson/std/compress";
 *
 * gzip.decompress(gzip.compress("The limit is missing"));
 * \`\`\`
 */
- In a list:
  \`\`\`ts
  import { parseHash } from "@keelson/std/pwhash";
  await Promise.resolve().then(() => parseHash("not a hash"));
  \`\`\``,
);

const fileOf = ({ path, line }) => `${path.replaceAll("/", "__")}__${line}.ts`;

/** A project that has the package, and a file for each example, with its own line numbers. */
const withProject = (chosen, fn) =>
  withTempDir((cwd) => {
    const { compilerOptions, unstable } = manifest;
    const write = (name, text) => Deno.writeTextFileSync(join(cwd, name), text);
    write(
      "deno.json",
      JSON.stringify({ imports: IMPORTS, compilerOptions, unstable, lock: false }),
    );
    for (const example of chosen) write(fileOf(example), "\n".repeat(example.line) + example.code);
    return fn(cwd, write);
  });

describe("the manual's examples", () => {
  it("are all found", () => {
    for (const { path, text } of pages) {
      const fences = text.match(/```(ts|typescript)\b/g) ?? [];
      assertEquals([path, extract(path, text).length], [path, fences.length]);
    }
    for (const path of ["README.md", "docs/http.md"]) {
      assert(examples.some((x) => x.path === path), `${path} has no example`);
    }
    const runnable = examples.filter(isRunnable).length;
    assert(examples.length >= 50 && runnable >= 25, `${runnable} of ${examples.length} run`);
  });

  it("type-check, and a broken one does not", () => {
    const chosen = [...examples, ILL_TYPED, THROWING];
    return withProject(chosen, async (cwd) => {
      const args = ["check", "--quiet", ...chosen.map(fileOf)];
      const { stderr } = await run("deno", args, { cwd, mayFail: true });
      const errors = stderr.split(/^(?=TS\d+ )/m);
      assertEquals(errors.map((x) => /([^/]+):\d+:\d+/.exec(x)?.[1]), [fileOf(ILL_TYPED)], stderr);
    });
  });

  it("run with no permission if they stand alone, and a broken one does not", () => {
    const chosen = [THROWING, ...examples.filter(isRunnable)];
    return withProject(chosen, async (cwd, write) => {
      const imports = chosen.map(fileOf).map((file) =>
        `await import("./${file}").catch((error) => failures["${file}"] = String(error));`
      );
      const report = "console.log(`\\n${JSON.stringify(failures)}`);";
      write("main.js", ["const failures = {};", ...imports, report].join("\n"));
      const last = (await run("deno", ["run", "main.js"], { cwd })).text.trim().split("\n").at(-1);
      assertEquals(Object.keys(JSON.parse(last)), [fileOf(THROWING)], last);
    });
  });
});
