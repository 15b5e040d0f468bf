// A test installs the pinned tools that it uses, and is skipped only for what cannot be installed.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { globSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { itWith, root } from "../support/environment.ts";
import { runTests, withCheckout, writeLock } from "./small_checkout.ts";

const test = (name, fn) => itWith(["node", "npm", "tar"], name, () => withCheckout(fn));

const modulesOf = (cwd) => join(cwd, "tools/toolchain/node_modules");

const installedIn = (cwd) =>
  readdirSync(modulesOf(cwd)).filter((name) => !/^\.(bin|installed)/.test(name)).sort();

/** Gives what the tests printed. */
async function assertPass(cwd, bodies, options) {
  const { success, text, stderr } = await runTests(cwd, bodies, options);
  assert(success && !text.includes("ignored"), text + stderr);
  assertMatch(text, /^ok \| [1-9]/m);
  return text + stderr;
}

const HAMMERS = `itWith(["hammer"], "hammers", async () => {
  equal((await run("hammer", [])).text, "2.0.0\\n");
});`;

const SAWS = `itWith(["saw"], "saws", () => {});`;

describe("a pinned tool", () => {
  test("is installed once, with its dependencies, and only for a test that runs", async (cwd) => {
    const options = { flags: ["--filter=hammers"] };
    assertMatch(await assertPass(cwd, [HAMMERS + SAWS], options), /Installing hammer /);
    assertEquals(installedIn(cwd), ["@parts", "hammer", "nail"]);
    assert(!(await assertPass(cwd, [HAMMERS])).includes("Installing"));
  });

  test("is installed on use, and an alias does not take its program's name", async (cwd) => {
    await assertPass(cwd, [`Deno.test("forgets its needs", async () => {
      equal((await run("node", [packagePath("hammer-1")])).text, "1.0.0\\n");
      equal((await run("hammer", [])).text, "2.0.0\\n");
    });`]);
  });

  test("is installed again when the lock file changes, also by tests in parallel", async (cwd) => {
    await assertPass(cwd, [HAMMERS]);
    await writeLock(cwd, { nail: { version: "1.1.0" } });
    const printed = await assertPass(cwd, [HAMMERS, SAWS, HAMMERS, SAWS]);
    assertEquals(printed.match(/Installing \w+/g).sort(), ["Installing hammer", "Installing saw"]);
    assertEquals(installedIn(cwd), ["@parts", "hammer", "nail", "saw", "screw"]);
    const versions = ["nail", "@parts/handle", "saw/node_modules/@parts/handle"].map((path) =>
      JSON.parse(readFileSync(join(modulesOf(cwd), path, "package.json"))).version
    );
    assertEquals(versions, ["1.1.0", "1.0.0", "2.0.0"]);
  });

  test("fails its test if it cannot be installed, and is installed on the next run", async (cwd) => {
    const tarball = join(cwd, "packed/nail/package.tgz"), bytes = readFileSync(tarball);
    writeFileSync(tarball, "damaged");
    const { success, text } = await runTests(cwd, [HAMMERS]);
    assertEquals([success, text.includes("npm ci failed"), installedIn(cwd)], [false, true, []]);
    writeFileSync(tarball, bytes);
    await assertPass(cwd, [HAMMERS]);
  });

  test("is hidden from a script that did not ask for it", async (cwd) => {
    await assertPass(cwd, [`itWith(["hammer"], "asks for the saw", () => {
      const { resolve } = createRequire(modulesWith(["saw"]) + "/");
      resolve("saw");
      throws(() => resolve("hammer"), /Cannot find module/);
    });`]);
  });

  it("is reached by no test in another way", () => {
    const ALLOWED =
      /^tests\/(support\/toolchain|docs\/extract|tools\/(install_test|lock_files_test|small_checkout))\.ts$/;
    const reaches = /tools\/(toolchain|install_tools)|\btoolchain\b[^;]*\} from/;
    const found = globSync("tests/**/*.{ts,js,mjs}", { cwd: root })
      .filter((path) => reaches.test(readFileSync(join(root, path), "utf8")));
    assert(found.includes("tests/support/toolchain.ts"));
    assertEquals(found.filter((path) => !ALLOWED.test(path)), []);
  });
});

describe("a test that lacks something", () => {
  const NEEDS = {
    shared: ["shared"],
    program: ["absent"],
    both: ["shared", "absent"],
    tool: ["saw"],
  };
  const body = Object.entries(NEEDS)
    .map(([name, needs]) => `itWith(${JSON.stringify(needs)}, "${name}", () => {});`).join("");

  /** Runs with an empty PATH, and so without npm. */
  async function outcomes(cwd, env) {
    const { text } = await runTests(cwd, [body], { env: { PATH: "", ...env } });
    return Array.from(text.matchAll(/=> (.*) \.\.\. (\w+) \(/g), ([, name, x]) => `${name}: ${x}`);
  }

  test("is skipped, with the reason", async (cwd) => {
    assertEquals(await outcomes(cwd), [
      "shared (needs shared): ignored",
      "program (needs absent): ignored",
      "both (needs shared, absent): ignored",
      "tool (needs npm to install saw): ignored",
    ]);
  });

  test("fails in CI, unless it lacks only shared and WITHOUT_SHARED is set", async (cwd) => {
    const others = ["program: FAILED", "both: FAILED", "tool: FAILED"];
    assertEquals(await outcomes(cwd, { CI: "true" }), ["shared: FAILED", ...others]);
    assertEquals(await outcomes(cwd, { CI: "true", WITHOUT_SHARED: "1" }), [
      "shared (needs shared): ignored",
      ...others,
    ]);
  });
});
