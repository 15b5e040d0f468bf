/**
 * Installs the tools that tools/toolchain pins, each when it is first asked for.
 *
 * `npm ci` can only replace a whole node_modules. So it runs in a staging folder, on a subset of the
 * lock file, and the packages that are new are moved into place. A move is atomic and replaces
 * nothing, so the tools that are there can be in use meanwhile. A tool's stamp is written last, so
 * an install that was interrupted is done again.
 */
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join, parse } from "node:path";
import { lockSubset } from "./lock_subset.mjs";
import { npmCi, root } from "./setup.mjs";

const read = (file) => fs.readFileSync(join(root, "tools/toolchain", file), "utf8");
const manifest = JSON.parse(read("package.json")), lockText = read("package-lock.json");
const versions = { ...manifest.dependencies, ...manifest.devDependencies };

export const TOOLS = Object.keys(versions);

export const modules = join(root, "tools/toolchain/node_modules");

/** Named after the lock file, so that no stamp outlives a change to it. */
const STAMPS = `.installed-${createHash("sha256").update(lockText).digest("hex").slice(0, 16)}`;
const stampOf = (name) => join(modules, STAMPS, encodeURIComponent(name));

export const isInstalled = (name) => fs.existsSync(stampOf(name));

const list = (folder) => fs.existsSync(folder) ? fs.readdirSync(folder) : [];

/** Empties a node_modules that was made from another lock file. */
function removeOutdated() {
  const entries = list(modules);
  if (entries.length > 0 && !entries.includes(STAMPS)) fs.rmSync(modules, { recursive: true });
  fs.mkdirSync(join(modules, STAMPS), { recursive: true });
}

/** Writes a project that has only the tools `names`, and gives its lock file. */
function writeProject(folder, names) {
  const dependencies = Object.fromEntries(names.map((name) => [name, versions[name]]));
  const project = { ...manifest, dependencies, devDependencies: {} };
  const lock = lockSubset(JSON.parse(lockText), dependencies);
  fs.writeFileSync(join(folder, "package.json"), JSON.stringify(project));
  fs.writeFileSync(join(folder, "package-lock.json"), JSON.stringify(lock));
  return lock;
}

/** The packages at the top of a node_modules. Those further down move with them. */
const packagesIn = (folder) =>
  list(folder).filter((name) => !name.startsWith(".")).flatMap((name) =>
    name.startsWith("@") ? list(join(folder, name)).map((inner) => join(name, inner)) : name
  );

/** The links in .bin, except those of an alias: `deno-2.2` must not take the name `deno`. */
function linksIn(folder, lock) {
  const isAlias = (entry) => "name" in entry;
  const programs = Object.values(lock.packages).filter((entry) => !isAlias(entry))
    .flatMap((entry) => Object.keys(entry.bin ?? {}));
  // Windows has several files for each, which differ in their extension.
  return list(join(folder, ".bin")).filter((file) => programs.includes(parse(file).name))
    .map((file) => join(".bin", file));
}

function moveIfAbsent(source, target) {
  if (fs.existsSync(target)) return;
  fs.mkdirSync(dirname(target), { recursive: true });
  try {
    fs.renameSync(source, target);
  } catch (error) {
    // Another command may just have put the same package there.
    if (!fs.existsSync(target)) throw error;
  }
}

/** Installs those of the tools `names` that are missing, with their dependencies. */
export function installTools(names) {
  const unknown = names.filter((name) => !TOOLS.includes(name));
  if (unknown.length > 0) throw new Error(`tools/toolchain does not pin ${unknown.join(", ")}`);
  const missing = names.filter((name) => !isInstalled(name));
  if (missing.length === 0) return;

  console.error(`Installing ${missing.join(", ")} into tools/toolchain`);
  removeOutdated();
  const staging = fs.mkdtempSync(join(modules, ".staging-"));
  try {
    const lock = writeProject(staging, missing), staged = join(staging, "node_modules");
    npmCi(staging);
    for (const path of [...packagesIn(staged), ...linksIn(staged, lock)]) {
      moveIfAbsent(join(staged, path), join(modules, path));
    }
    for (const name of missing) fs.writeFileSync(stampOf(name), "");
  } finally {
    fs.rmSync(staging, { recursive: true, force: true });
  }
}
