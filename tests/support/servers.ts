// Bundling, and starting real servers on loopback.
import { assert } from "@std/assert";
import { join } from "node:path";
import { findProgram, root, run, withTempDir } from "./environment.ts";
import { modulesWith } from "./toolchain.ts";

export const BUNDLERS = {
  esbuild: ["--bundle", "--target=es2022"],
  bun: ["build", "--target=browser"],
};

/**
 * Bundles a file, which may import the pinned `packages`, or source text in a project that has
 * this checkout as `@keelson/std`. Only a `server` may import from `node:`.
 */
export async function bundle({ file, source, packages, minify, server, bundler = "esbuild" }) {
  const flags = [...BUNDLERS[bundler], "--format=esm", "--conditions=bun"];
  if (minify) flags.push("--minify");
  if (server) flags.push("--platform=node", "--external:cloudflare:*");
  const env = { NODE_PATH: packages ? modulesWith(packages) : "" };
  if (file) return (await run(bundler, [...flags, join(root, file)], { env })).text;
  return withTempDir(async (cwd) => {
    await Deno.mkdir(join(cwd, "node_modules/@keelson"), { recursive: true });
    await Deno.symlink(root, join(cwd, "node_modules/@keelson/std"));
    await Deno.writeTextFile(join(cwd, "main.js"), source);
    return (await run(bundler, [...flags, "main.js"], { cwd })).text;
  });
}

/**
 * Starts a program that prints `"port":N` or its URL, and calls `fn` with the URL. With `quiet`, it
 * is a failure if the program writes to standard error. With `muted`, what it writes there is
 * shown only if it does not start. It is stopped with `signal`.
 */
export async function withServer(program, args, fn, options = {}) {
  const { env, quiet, muted, signal = "SIGKILL" } = options;
  const stderr = quiet || muted ? "piped" : "inherit";
  const command = { args, env, cwd: root, stdout: "piped", stderr };
  const child = new Deno.Command(findProgram(program), command).spawn();
  const output = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  const errors = quiet || muted ? new Response(child.stderr).text() : "";
  try {
    let printed = "", port;
    while (!(port = /(?:"port"|127\.0\.0\.1):(\d+)\D/.exec(printed)?.[1])) {
      const { done, value } = await output.read();
      if (done) throw new Error(`${program} ended before it listened: ${printed}${await errors}`);
      printed += value;
    }
    return await fn(`http://127.0.0.1:${port}`);
  } finally {
    await output.cancel();
    try {
      child.kill(signal);
    } catch { /* It has ended by itself. */ }
    await child.status;
    const written = await errors;
    assert(muted || written === "", `${program} wrote:\n${written}`);
  }
}

/** The first compatibility date at which the library works, and that of the toolchain's workerd. */
export const OLDEST_DATE = "2025-06-01", CURRENT_DATE = "2026-12-11";

/**
 * Serves a Worker from real workerd. It can call itself through `env.self`. With `upstream`, a URL,
 * its every `fetch()` goes to that server. With `nodeCompat`, it may import from `node:`. It
 * may import the pinned `packages`.
 */
export function withWorkerd(file, fn, compatibilityDate = OLDEST_DATE, options = {}) {
  const { upstream, muted, nodeCompat, packages } = options;
  const outbound = upstream
    ? `external = (address = "${new URL(upstream).host}", http = ())`
    : "network = (allow = [])";
  return withTempDir(async (dir) => {
    const code = await bundle({ file, packages, server: nodeCompat });
    await Deno.writeTextFile(join(dir, "worker.js"), code);
    await Deno.writeTextFile(
      join(dir, "config.capnp"),
      `using Workerd = import "/workerd/workerd.capnp";
      const config :Workerd.Config = (
        services = [(name = "outbound", ${outbound}), (name = "main", worker = (
          globalOutbound = "outbound",
          modules = [(name = "worker.js", esModule = embed "worker.js")],
          bindings = [(name = "self", service = "main")],
          compatibilityFlags = [${nodeCompat ? '"nodejs_compat"' : ""}],
          compatibilityDate = "${compatibilityDate}"))],
        sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")]);`,
    );
    const args = ["serve", join(dir, "config.capnp"), "--control-fd=1"];
    return withServer("workerd", args, fn, { muted });
  });
}
