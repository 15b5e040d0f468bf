// What tests need from outside the repository. A test that lacks it is skipped, except in CI.
import { it } from "@std/testing/bdd";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { install, isPinned, isPresent, programPath } from "./toolchain.ts";

export const root = fileURLToPath(new URL("../../", import.meta.url));

/** The path of a public test file, in the `shared` folder beside the repository. */
const sharedPath = (path = "") => join(root, "../shared", path);
export const readShared = (path) => Deno.readFileSync(sharedPath(path));
export const readSharedJson = (path) => JSON.parse(Deno.readTextFileSync(sharedPath(path)));

/** The path of a program: this Deno, one that the project pins, or one on the PATH. */
export function findProgram(name) {
  if (name === "deno") return Deno.execPath();
  if (isPinned(name)) return programPath(name);
  return Deno.env.get("PATH").split(delimiter).map((folder) => join(folder, name)).find(existsSync);
}

function isAvailable(need) {
  if (need === "shared") return existsSync(sharedPath());
  return isPinned(need) ? isPresent(need) || findProgram("npm") : findProgram(need);
}

/** CI must have everything, except `shared` where it says that it has no such folder. */
const mayLack = (need) =>
  !Deno.env.get("CI") || (need === "shared" && Deno.env.get("WITHOUT_SHARED"));

/**
 * `it`, for a test that needs programs, pinned packages, or the folder `"shared"`. What is pinned is
 * installed just before the test runs, so a test that is filtered out installs nothing.
 */
export function itWith(needs, name, fn) {
  const missing = needs.filter((need) => !isAvailable(need));
  if (missing.length === 0) {
    return it(name, () => {
      install(needs.filter(isPinned));
      return fn();
    });
  }
  const reason = `needs ${missing.map((x) => isPinned(x) ? `npm to install ${x}` : x).join(", ")}`;
  if (missing.every(mayLack)) return it.skip(`${name} (${reason})`, fn);
  it(name, () => {
    throw new Error(`This test is required in CI, and ${reason}`);
  });
}

/** Runs a program to its end. Gives `{ stdout, text, stderr, success }`; throws unless `mayFail`. */
export async function run(program, args, { input, mayFail, env, cwd = root } = {}) {
  const child = new Deno.Command(findProgram(program) ?? program, {
    args,
    cwd,
    env: { NO_COLOR: "1", ...env },
    stdin: input === undefined ? "null" : "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  // A program may exit without reading all of its input.
  const feeding = input === undefined ||
    new Blob([input]).stream().pipeTo(child.stdin).catch(() => {});
  const [{ stdout, stderr, success }] = await Promise.all([child.output(), feeding]);
  const decode = (bytes) => new TextDecoder().decode(bytes);
  if (!success && !mayFail) {
    throw new Error(`${program} ${args.join(" ")} failed:\n${decode(stdout)}${decode(stderr)}`);
  }
  return {
    stdout,
    success,
    stderr: decode(stderr),
    get text() {
      return decode(stdout);
    },
  };
}

/** Runs a script in a Deno of its own, where it may call `gc()`, and parses the JSON it prints. */
export async function runIsolated(script, args = [], v8Flags = []) {
  const flags = ["--no-config", `--v8-flags=${["--expose-gc", ...v8Flags].join()}`];
  return JSON.parse((await run("deno", ["run", "-A", ...flags, String(script), ...args])).text);
}

export async function withTempDir(fn) {
  const dir = await Deno.makeTempDir({ prefix: "keelson" });
  try {
    return await fn(dir);
  } finally {
    await Deno.remove(dir, { recursive: true });
  }
}
