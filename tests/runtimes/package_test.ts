// The package as users get it: from a tarball and from a git URL, outside the checkout.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { globSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { contentsOf, IN_DENO, textOf, withFolder } from "../cli/support.ts";
import { itWith, root, run } from "../support/environment.ts";
import { BUNDLERS } from "../support/servers.ts";
import { modulesWith, packagePath } from "../support/toolchain.ts";
import { FLATE, hasDictionary, kernelsIn } from "./kernels.ts";
import { fromTarball, installWithNpm, newProject, repository, tarball } from "./project.ts";

const INSTALLED = "node_modules/@keelson/std";

const OLDEST = "typescript-5.7", NEWEST = "typescript-7";

/** The compiler's own libraries are skipped. Keelson's declarations are not. */
const NPM_OPTIONS = { target: "es2022", module: "nodenext", skipDefaultLibCheck: true };

const NPM_PROJECTS = {
  "Node's types and no DOM": ["typed_server.ts", { lib: ["es2022"], types: ["node"] }],
  "the DOM and no Node": ["typed_browser.ts", { lib: ["es2022", "dom"], types: [] }],
};

/** What `bun init` writes. `skipLibCheck` does not skip the source that a git URL installs. */
const BUN_OPTIONS = {
  lib: ["esnext"],
  target: "esnext",
  module: "preserve",
  moduleDetection: "force",
  moduleResolution: "bundler",
  types: ["bun"],
  allowImportingTsExtensions: true,
  verbatimModuleSyntax: true,
  skipLibCheck: true,
  noFallthroughCasesInSwitch: true,
  noImplicitOverride: true,
  noUncheckedIndexedAccess: true,
};

async function typeCheck(cwd, compiler, file, options) {
  const typeRoots = [join(modulesWith(options.types.map((name) => `@types/${name}`)), "@types")];
  const compilerOptions = { strict: true, noEmit: true, typeRoots, ...options };
  const config = { files: [file], compilerOptions };
  writeFileSync(join(cwd, "check.json"), JSON.stringify(config));
  await run("node", [join(packagePath(compiler), "bin/tsc"), "--project", "check.json"], { cwd });
}

async function assertSmoke(cwd, runtime, args) {
  const { text } = await run(runtime, args, { cwd });
  assert(Object.values(JSON.parse(text)).every((result) => result === true), text);
}

describe("the tarball", () => {
  // Deno gets no permission.
  const RUNTIMES = { node: ["main.js"], bun: ["main.js"], deno: ["run", "main.js"] };
  for (const [runtime, args] of Object.entries(RUNTIMES)) {
    itWith(["git", "npm", runtime], `runs in ${runtime}`, async () => {
      await assertSmoke(await fromTarball(), runtime, args);
    });
  }

  itWith(["git", "npm", "npx", "bun"], "has a bin that writes what the source does", async () => {
    const cwd = await fromTarball();
    const outputOf = ([program, ...args]) =>
      withFolder({ "app.js": textOf(1) }, async (dir) => {
        assertEquals((await run(program, [...args, "precompress", dir], { cwd })).stderr, "");
        return contentsOf(dir);
      });
    const expected = await outputOf(IN_DENO);
    assertEquals(Object.keys(expected).length, 5);
    assertEquals(await outputOf(["npx", "--no", "keelson"]), expected);
    assertEquals(await outputOf(["bun", "x", "--bun", "--no-install", "keelson"]), expected);
    assertEquals(await outputOf(["deno", "run", "-RW", "npm:@keelson/std/keelson"]), expected);
  });

  itWith(["git", "npm", "publint"], "passes publint --strict", async () => {
    assertMatch((await run("publint", ["run", "--strict", await tarball()])).text, /All good/);
  });

  for (const compiler of [OLDEST, NEWEST]) {
    for (const [name, [file, options]] of Object.entries(NPM_PROJECTS)) {
      itWith(["git", "npm", compiler], `passes ${compiler} with ${name}`, async () => {
        await typeCheck(await fromTarball(), compiler, file, { ...NPM_OPTIONS, ...options });
      });
    }
  }

  itWith(["git", "npm"], "passes deno check", async () => {
    await run("deno", ["check", "entries.ts", "typed.ts"], { cwd: await fromTarball() });
  });
});

describe("the tarball's chunks", () => {
  itWith(["git", "npm", "node"], "keep classes, namespaces and stack traces", async () => {
    await assertSmoke(await fromTarball(), "node", ["chunks.js"]);
  });

  itWith(["git", "npm"], "are few, and hold one idle budget and one queue", async () => {
    const cwd = join(await fromTarball(), INSTALLED, "dist");
    const scripts = globSync("**/*.js", { cwd }).filter((path) => !path.startsWith("edge-light"));
    assert(scripts.length < 50, `${scripts.length} scripts`);
    const code = scripts.map((path) => readFileSync(join(cwd, path), "utf8")).join("");
    assertEquals(code.match(/\bclass (IdleSlot|Ticket)\b/g).sort(), [
      "class IdleSlot",
      "class Ticket",
    ]);
  });

  const USES = [
    ["{ gzip }", "", FLATE, 115_000],
    ["{ decompress }", "/compress/gzip", ["flate/decode"], 38_000],
    ["{ hash }", "/pwhash/argon2", ["argon2"], 30_000],
    ["{ createReliefHasher }", "/pwhash/relief", [], 11_000],
  ];
  for (const [bundler, flags] of Object.entries(BUNDLERS)) {
    itWith(["git", "npm", bundler], `give ${bundler} only what a program uses`, async () => {
      const cwd = await fromTarball();
      for (const [names, entry, kernels, most] of USES) {
        writeFileSync(join(cwd, "use.js"), `export ${names} from "@keelson/std${entry}";`);
        const args = [...flags, "--format=esm", "--minify", "use.js"];
        const { text } = await run(bundler, args, { cwd });
        assertEquals([kernelsIn(text), hasDictionary(text)], [kernels, false]);
        assert(text.length < most, `${names}: ${text.length} bytes`);
      }
    });
  }
});

describe("the tarball on edge platforms", () => {
  const needs = ["git", "npm", "esbuild", "edge-runtime"];
  const host =
    () => [join(root, "tests/runtimes/edge_host.mjs"), modulesWith(["esbuild", "edge-runtime"])];

  async function bundleWith(...flags) {
    const args = ["main.js", "--bundle", "--format=esm", ...flags];
    return (await run("esbuild", args, { cwd: await fromTarball() })).text;
  }

  itWith(needs, "runs in Vercel's runtime with the edge-light condition", async () => {
    await assertSmoke(await fromTarball(), "node", [...host(), "edge-light"]);
  });

  itWith(needs, "is refused there without the condition, and names it", async () => {
    const { text } = await run("node", host(), { cwd: await fromTarball() });
    assertMatch(JSON.parse(text).error, /refused to compile WebAssembly.*edge-light condition/);
  });

  itWith(
    needs,
    "has no embedded kernel with edge-light, and no call that Next.js bans",
    async () => {
      const code = await bundleWith("--conditions=edge-light", "--external:*.wasm?module");
      assertEquals(
        code.match(/AGFzbQ|\b(eval|Function|WebAssembly\.(compile|instantiate))\(/g),
        null,
      );
    },
  );

  itWith(needs, "imports no kernel with wide arithmetic under edge-light", async () => {
    const code = await bundleWith("--conditions=edge-light", "--external:*.wasm?module");
    const folder = join(await fromTarball(), INSTALLED, "dist/edge-light/sign/ed25519");
    const files = readdirSync(folder, { recursive: true }).filter((x) => x.endsWith(".wasm"));
    assertEquals(files, ["kernel.wasm"]);
    assertMatch(code, /ed25519\/wide\/kernel\.generated\.js\nvar \w+ = "";/);
  });

  // Some builds for Workers set both conditions, and need not know what a `.wasm` file is.
  itWith(needs, "gives workerd the default build, even beside edge-light", async () => {
    assert(await bundleWith("--conditions=edge-light,workerd") === await bundleWith());
  });
});

describe("a git URL", () => {
  itWith(["git", "npm"], "gives npm the tarball's files, and nothing else", async () => {
    const cwd = await installWithNpm("npm", `git+file://${await repository()}`);
    const folders = [cwd, await fromTarball()].map((project) => join(project, INSTALLED));
    await run("git", ["diff", "--no-index", "--stat", "--exit-code", ...folders]);
    const names = readdirSync(join(cwd, "node_modules"));
    assertEquals(names.filter((name) => !name.startsWith(".")), ["@keelson"]);
  });

  itWith(["git", "bun", NEWEST], "gives Bun source that runs and passes its checks", async () => {
    const cwd = newProject("bun"), env = { BUN_INSTALL_CACHE_DIR: join(cwd, ".cache") };
    await run("bun", ["add", `git+file://${await repository()}`], { cwd, env });
    await assertSmoke(cwd, "bun", ["main.js"]);
    assertMatch((await run("bun", [`${INSTALLED}/cli/mod.ts`, "--help"], { cwd })).text, /^Usage/);
    await typeCheck(cwd, NEWEST, "typed_server.ts", BUN_OPTIONS);
  });
});
