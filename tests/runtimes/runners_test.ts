// Jest and Vitest, set up as docs/testing.md says.
import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { itWith, root, run, withTempDir } from "../support/environment.ts";
import { packagePath } from "../support/toolchain.ts";
import { LIBRARY } from "./entries.ts";

const CASES = readFileSync(join(root, "tests/runtimes/runners/cases.js"), "utf8");
const PAGE = readFileSync(join(root, "docs/testing.md"), "utf8");

/** A project with the library as JavaScript, the cases, and links to the runner's `packages`. */
async function createProject(cwd, packages, files) {
  const installed = join(cwd, "node_modules/@keelson/std");
  mkdirSync(installed, { recursive: true });
  const flags = "--bundle --splitting --format=esm --target=es2022 --outbase=.".split(" ");
  await run("esbuild", [...flags, `--outdir=${installed}`, ...Object.values(LIBRARY)]);
  const exports = { ".": "./mod.js", "./*": "./*/mod.js" };
  writeFileSync(join(installed, "package.json"), JSON.stringify({ type: "module", exports }));
  for (const name of packages) symlinkSync(packagePath(name), join(cwd, "node_modules", name));
  copyFileSync(join(root, "tests/runtimes/smoke.js"), join(cwd, "smoke.js"));
  const all = { "package.json": '{ "type": "module" }', "cases.js": CASES, ...files };
  for (const [name, text] of Object.entries(all)) writeFileSync(join(cwd, name), text);
}

/** Both runners report in Jest's format. */
function assertAllPassed({ text, stderr }, environments) {
  const report = JSON.parse(text || JSON.stringify({ testResults: [{ message: stderr }] }));
  const failures = report.testResults.flatMap(({ message, assertionResults = [] }) => [
    assertionResults.length === 0 && message,
    ...assertionResults.flatMap(({ title, failureMessages }) =>
      failureMessages.map((failure) => `${title}: ${failure}`)
    ),
  ]);
  assertEquals(failures.filter(Boolean).join("\n"), "");
  assertEquals(report.numPassedTests, environments * CASES.match(/^ {2}it\(/gm).length);
}

describe("a user's tests", () => {
  itWith(["esbuild", "jest"], "pass in Jest, also under jsdom", () =>
    withTempDir(async (cwd) => {
      const projects = ["node", "./jsdom-environment.mjs"]
        .map((testEnvironment) => ({ testEnvironment, displayName: testEnvironment }));
      await createProject(cwd, ["jest-environment-jsdom"], {
        "jest.config.json": JSON.stringify({ projects }),
        "jsdom-environment.mjs": /^\/\/ jsdom-environment\.mjs\n[^`]+/m.exec(PAGE)[0],
        "keelson.test.js": `import { jest } from "@jest/globals";
          import { defineCases } from "./cases.js";
          defineCases(jest);`,
      });
      const env = { NODE_OPTIONS: /NODE_OPTIONS=(\S+)/.exec(PAGE)[1] };
      const flags = ["--json", "--runInBand", "--testTimeout=300000", `--cacheDirectory=${cwd}/c`];
      assertAllPassed(await run("jest", flags, { cwd, env, mayFail: true }), projects.length);
    }));

  itWith(
    ["esbuild", "vitest"],
    "pass in Vitest, also under jsdom",
    () =>
      withTempDir(async (cwd) => {
        const projects = ["node", "jsdom"].map((environment) => ({
          test: { name: environment, environment, globals: true, testTimeout: 300_000 },
        }));
        await createProject(cwd, ["vitest", "jsdom"], {
          "vitest.config.js": `export default ${JSON.stringify({ test: { projects } })};`,
          "keelson.test.js": 'import { defineCases } from "./cases.js"; defineCases(vi);',
        });
        const flags = ["run", "--reporter=json"];
        assertAllPassed(await run("vitest", flags, { cwd, mayFail: true }), projects.length);
      }),
  );
});
