// Bundles examples/edge-login, and serves it from workerd on loopback until it is stopped.
import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { parseArgs } from "node:util";
import { installTools } from "./install_tools.mjs";
import { root } from "./setup.mjs";

const OPTIONS = {
  "dir": { type: "string", default: join(root, ".cache/edge-login") },
  "port": { type: "string", default: "8787" },
  "memory-kib": { type: "string", default: "19456" },
};

export function edgeLogin(args) {
  const { values } = parseArgs({ args, options: OPTIONS });
  installTools(["esbuild", "workerd"]);
  const require = createRequire(join(root, "tools/toolchain/package.json"));
  const example = join(root, "examples/edge-login"), dir = resolve(values.dir);
  const [assets, data, secret] = ["assets", "data", "secret"].map((name) => join(dir, name));

  mkdirSync(data, { recursive: true, mode: 0o700 });
  if (!existsSync(secret)) writeFileSync(secret, randomBytes(32).toString("hex"), { mode: 0o600 });
  require("esbuild").buildSync({
    absWorkingDir: example,
    entryPoints: { "worker": "./worker.ts", "assets/script": "./page/script.ts" },
    outdir: dir,
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    conditions: ["bun"], // The package's TypeScript, which needs no build.
  });
  copyFileSync(join(example, "page/index.html"), join(assets, "index.html"));

  const workerd = spawn(require("workerd").default, [
    "serve",
    join(example, "config.capnp"),
    `--import-path=${dir}`,
    `--directory-path=assets=${assets}`,
    `--directory-path=data=${data}`,
    `--socket-addr=http=127.0.0.1:${values.port}`,
    "--control-fd=3",
  ], {
    env: { ...process.env, SECRET: readFileSync(secret, "utf8"), MEMORY_KIB: values["memory-kib"] },
    stdio: ["ignore", 2, 2, "pipe"],
  });
  createInterface(workerd.stdio[3]).once("line", (line) => {
    console.log(`Edge login is running at http://127.0.0.1:${JSON.parse(line).port}`);
  });
  // On SIGTERM, workerd would wait for a browser's idle connections.
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => workerd.kill("SIGKILL"));
  workerd.on("exit", (status) => process.exit(status ?? (workerd.killed ? 0 : 1)));
}
