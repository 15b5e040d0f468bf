// The only way from a test to the pinned tools. Each function installs what it gives, so a test
// that is run alone has what it uses, and no more is installed.
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { installTools, isInstalled, modules, TOOLS } from "../../tools/install_tools.mjs";
import { hasCompiler, installCompiler, root } from "../../tools/setup.mjs";

/** The compiler that builds the package is pinned by the root's package.json. */
const isCompiler = (name) => name === "typescript" || name === "tsc";

/** Tests use the Deno that runs them, whether or not it is the pinned one. */
export const isPinned = (name) => isCompiler(name) || (TOOLS.includes(name) && name !== "deno");

export const isPresent = (name) => isCompiler(name) ? hasCompiler() : isInstalled(name);

/** Test files run in parallel, and take turns here. The lock ends with its process. */
function withLock(fn) {
  mkdirSync(join(root, ".cache"), { recursive: true });
  using file = Deno.openSync(join(root, ".cache/install.lock"), { create: true, write: true });
  file.lockSync(true);
  fn();
}

export function install(names) {
  // npm fills the root's node_modules in place, so only the lock shows that it has finished.
  if (names.some(isCompiler)) withLock(installCompiler);
  const missing = names.filter((name) => !isCompiler(name) && !isInstalled(name));
  if (missing.length > 0) withLock(() => installTools(missing));
}

/** The folder of a pinned package. */
export function packagePath(name) {
  install([name]);
  return join(isCompiler(name) ? join(root, "node_modules") : modules, name);
}

/** The path of a pinned program. */
export function programPath(name) {
  // An alias has no link in .bin, where the name of its program is taken.
  if (name.startsWith("deno-")) return join(packagePath(name), "deno");
  return join(dirname(packagePath(name)), ".bin", name);
}

/**
 * A node_modules for a script or a bundler, with links to the packages `names` and no others. So a
 * test that forgets a name fails everywhere, and not only where that package is not installed.
 */
export function modulesWith(names) {
  install(names);
  const folder = join(root, ".cache/modules", names.join("+").replaceAll("/", "_"), "node_modules");
  const links = names.map((name) => [packagePath(name), join(folder, name)]);
  withLock(() => {
    for (const [target, link] of links.filter(([, link]) => !existsSync(link))) {
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(relative(dirname(link), target), link, "dir");
    }
  });
  return folder;
}
