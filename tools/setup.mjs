// Runs programs, and installs a folder's packages from npm when they are missing or out of date.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** Runs a program, and exits with its status if it fails. */
export function run(program, args, options) {
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: "inherit", ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

/** Runs `npm ci` in a folder. What npm prints is shown only if it fails. */
export function npmCi(cwd, flags = []) {
  // An outer `npm pack --dry-run` or `npm install --global` passes its flags down.
  const own = ["--dry-run=false", "--global=false", "--include=dev", "--no-audit", "--no-fund"];
  const { status, error, stdout, stderr } = spawnSync("npm", ["ci", ...own, ...flags], {
    cwd,
    encoding: "utf8",
    shell: process.platform === "win32",
  });
  if (error) throw new Error("Cannot run npm, which installs the pinned tools", { cause: error });
  if (status !== 0) throw new Error(`npm ci failed in ${cwd}:\n${stdout}${stderr}`);
}

/** Installs the whole of a folder's lock file. */
export function install(folder, flags) {
  const cwd = join(root, folder), stamp = join(cwd, "node_modules", ".installed");
  const lock = readFileSync(join(cwd, "package-lock.json"), "utf8");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === lock) return;
  console.error(`Installing the packages of ${join(folder, "package.json")}`);
  npmCi(cwd, flags);
  writeFileSync(stamp, lock);
}

export const hasCompiler = () =>
  ["typescript", "rollup"].every((x) => existsSync(join(root, "node_modules", x, "package.json")));

/** Installs TypeScript and Rollup, unless `npm install` already has. */
export function installCompiler() {
  if (!hasCompiler()) install(".", ["--ignore-scripts"]);
}
