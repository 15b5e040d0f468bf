// The commands for a machine that has only Node: each installs what it needs, then runs.
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { edgeLogin } from "./edge_login.mjs";
import { fuzz } from "./fuzz.mjs";
import { installTools, modules, TOOLS } from "./install_tools.mjs";
import { install, installCompiler, root, run } from "./setup.mjs";

const deno = join(modules, "deno", process.platform === "win32" ? "deno.exe" : "deno");
const bun = join(modules, ".bin/bun");
const manifest = JSON.parse(readFileSync(join(root, "deno.json"), "utf8"));
process.env.DENO_NO_UPDATE_CHECK = "1";

/** Writes an import map in which npm and Node stand in for the JSR packages that tests use. */
function writeOfflineMap() {
  const imports = {};
  for (const [name, target] of Object.entries(manifest.imports)) {
    if (!target.startsWith("npm:")) continue;
    imports[name] = target;
    imports[`${name}/`] = `npm:/${target.slice(4)}/`;
  }
  imports["@std/assert"] = "../tools/offline_assert.ts";
  imports["@std/encoding/"] = "npm:/byte-encodings@1.0.11/";
  imports["@std/testing/bdd"] = "node:test";
  const path = join(root, ".cache/offline_map.json");
  mkdirSync(join(root, ".cache"), { recursive: true });
  // A run beside this one must not read half of it.
  writeFileSync(`${path}.${process.pid}`, JSON.stringify({ imports }, null, 2));
  renameSync(`${path}.${process.pid}`, path);
  return path;
}

/** The arguments of a task in deno.json. */
function task(name) {
  return manifest.tasks[name].split(" ").slice(1);
}

/** The benchmark suites that a runtime cannot run, and why. */
const CANNOT_RUN = {
  deno: { hosts: "it compares with what Bun and Node offer" },
  bun: { presets: "it compares with Deno's own compression" },
  node: {
    http: "it needs Deno.serve or Bun.serve",
    presets: "it compares with Deno's own compression",
  },
};

/** The names of `all` that are among the arguments, or all of them if none is. */
function chosen(args, all) {
  const named = args.filter((arg) => all.includes(arg));
  return named.length > 0 ? named : all;
}

const commands = {
  start: (args) => commands.deno([...task("start"), ...args]),
  serve: (args) => commands.deno([...task("serve"), ...args]),
  "edge-login": edgeLogin,
  /** Takes the paths to test, and flags for `deno test`. Chosen tests install what they use. */
  test(args) {
    if (args.length === 0) commands.install();
    commands.deno([...task("test"), "--import-map", writeOfflineMap(), ...args]);
  },
  /** Installs every tool that the tests use. */
  install() {
    installTools(TOOLS);
    installCompiler();
  },
  fuzz: (args) => fuzz(args, commands.test),
  /** Takes the runtimes and the suites to run, by default all of them. */
  bench(args) {
    // Node needs esbuild to run TypeScript, and some suites bundle with it.
    installTools(["esbuild"]);
    install("bench");
    const runtimes = {
      deno: [deno, "run", "-A", "--no-config", "--no-lock", "--node-modules-dir=manual"],
      bun: [bun],
      node: [process.execPath, "--import", "./node_loader.mjs"],
    };
    const suites = readdirSync(join(root, "bench/suites")).map((file) => file.replace(".ts", ""));
    for (const runtime of chosen(args, Object.keys(runtimes))) {
      if (runtime !== "node") installTools([runtime]);
      const [program, ...flags] = runtimes[runtime];
      for (const suite of chosen(args, suites)) {
        const reason = CANNOT_RUN[runtime]?.[suite];
        if (reason) console.log(`The suite ${suite} does not run in ${runtime}: ${reason}.`);
        else run(program, [...flags, `suites/${suite}.ts`], { cwd: join(root, "bench") });
      }
    }
  },
  /** Draws the last run of the suite `ladder`. */
  chart: () => commands.deno(["run", "-RW", "tools/chart/main.ts"]),
  /** Looks for timing leaks. Takes `deno` or `bun`, by default both, and passes the rest on. */
  timing(args) {
    const runtimes = { deno: [deno, "run", "-A", "--no-config"], bun: [bun] };
    const names = Object.keys(runtimes);
    const rest = args.filter((arg) => !names.includes(arg));
    for (const runtime of chosen(args, names)) {
      installTools([runtime]);
      const [program, ...flags] = runtimes[runtime];
      run(program, [...flags, "bench/timing/main.ts", ...rest]);
    }
  },
  /** Runs the pinned Deno. */
  deno(args) {
    installTools(["deno"]);
    run(deno, args);
  },
};

const [command, ...args] = process.argv.slice(2);
commands[command](args);
