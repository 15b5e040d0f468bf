// A checkout that has the real installer and test support, but pins tiny packages from local files.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { writeFiles } from "../cli/support.ts";
import { root, run, withTempDir } from "../support/environment.ts";

const COPIED = [
  "tests/support/environment.ts",
  "tests/support/toolchain.ts",
  "tools/install_tools.mjs",
  "tools/lock_subset.mjs",
  "tools/setup.mjs",
];

/** The entries of the lock file, by their paths in node_modules. */
const PACKAGES = {
  "hammer": {
    version: "2.0.0",
    bin: { hammer: "main.js" },
    dependencies: { "@parts/handle": "1.0.0" },
    peerDependencies: { nail: "*", saw: "*" },
    peerDependenciesMeta: { saw: { optional: true } },
  },
  "hammer-1": { name: "hammer", version: "1.0.0", bin: { hammer: "main.js" } },
  "saw": { version: "1.0.0", dependencies: { "@parts/handle": "2.0.0" } },
  "saw/node_modules/@parts/handle": { version: "2.0.0", dependencies: { screw: "1.0.0" } },
  "@parts/handle": { version: "1.0.0" },
  "nail": { version: "1.0.0" },
  "screw": { version: "1.0.0" },
};

const devDependencies = { "hammer": "2.0.0", "hammer-1": "npm:hammer@1.0.0", "saw": "1.0.0" };

/** Packs a package whose program prints its version, and gives its entry in the lock file. */
async function pack(cwd, path, entry) {
  const name = path.split("node_modules/").at(-1), folder = join(cwd, "packed", path);
  writeFiles(folder, {
    "package/package.json": JSON.stringify({ name, main: "main.js", ...entry }),
    "package/main.js": `#!/usr/bin/env node\nconsole.log("${entry.version}");`,
  });
  await run("tar", ["-czf", "package.tgz", "package"], { cwd: folder });
  const tarball = join(folder, "package.tgz");
  const hash = createHash("sha512").update(readFileSync(tarball)).digest("base64");
  return { ...entry, dev: true, resolved: `file:${tarball}`, integrity: `sha512-${hash}` };
}

/** Writes the lock file, with `changes` to its entries. */
export async function writeLock(cwd, changes = {}) {
  const packages = { "": { devDependencies } };
  for (const [path, entry] of Object.entries({ ...PACKAGES, ...changes })) {
    packages[`node_modules/${path}`] = await pack(cwd, path, entry);
  }
  const lock = JSON.stringify({ lockfileVersion: 3, packages });
  writeFiles(cwd, { "tools/toolchain/package-lock.json": lock });
}

export const withCheckout = (fn) =>
  withTempDir(async (dir) => {
    const cwd = join(dir, "checkout");
    writeFiles(cwd, {
      ...Object.fromEntries(COPIED.map((path) => [path, readFileSync(join(root, path))])),
      "deno.json": JSON.stringify({ imports: { "@std/testing/bdd": "node:test" }, lock: false }),
      "tools/toolchain/package.json": JSON.stringify({ devDependencies }),
    });
    await writeLock(cwd);
    return fn(cwd);
  });

/** Runs test files in parallel, one for each of `bodies`. npm stays off the network. */
export function runTests(cwd, bodies, { flags = [], env } = {}) {
  const imports = `import { itWith, run } from "./support/environment.ts";
    import { modulesWith, packagePath } from "./support/toolchain.ts";
    import { equal, throws } from "node:assert/strict";
    import { createRequire } from "node:module";`;
  const files = Object.fromEntries(bodies.map((x, i) => [`tests/${i}_test.js`, imports + x]));
  writeFiles(cwd, files);
  const npm = { npm_config_offline: "true", npm_config_cache: join(cwd, "npm-cache") };
  return run("deno", ["test", "-A", "--no-check", "--parallel", ...flags, ...Object.keys(files)], {
    cwd,
    env: { CI: "", WITHOUT_SHARED: "", DENO_JOBS: "4", ...npm, ...env },
    mayFail: true,
  });
}
