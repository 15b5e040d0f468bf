// For every request in the table, the wrapped server means what the bare one means.
import { assert } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { join } from "node:path";
import { itWith, withTempDir } from "../../../support/environment.ts";
import { bundle, CURRENT_DATE, withServer, withWorkerd } from "../../../support/servers.ts";
import { modulesWith } from "../../../support/toolchain.ts";
import { LIMITS } from "./limits.ts";
import { FILES, TABLE } from "./table.js";
import { tryRow } from "./trial.ts";
import { withUpstream } from "./upstream.ts";

const HERE = "tests/compress/http/parity";

/** Each application, with the values of `via` that it has, given the host's ways to send a file. */
function fetchApps(...files) {
  const handler = ["untyped", ...files];
  const hono = [...handler, "c.text", "streamText", "streamSSE", "hono/proxy"];
  if (files.length > 0) hono.push("static");
  return { handler, "Hono in withCompression": hono, "Hono with the middleware": hono };
}

const NODE_HEADS = ["writeHead(object)", "writeHead(text, list)", "flushHeaders"];
const NODE_WAYS = ["open", "static", ...NODE_HEADS];

/** Once a header is set, as in Express, Node 20 refuses pairs and keeps one of each repeat. */
const FIRST_HEADERS = ["writeHead(list with repeats)", "writeHead(pairs)"];

const NODE_APPS = {
  "node:http": [...NODE_WAYS, ...FIRST_HEADERS],
  Connect: [...NODE_WAYS, ...FIRST_HEADERS],
  Express: [...NODE_WAYS, "sendFile", "res.send"],
};

/** Hosts log each body that is meant to fail. */
const muted = true;

const script = (file, packages, flags = []) => (program, upstream, fn) =>
  withTempDir(async (folder) => {
    const main = join(folder, "main.mjs");
    Deno.writeTextFileSync(main, await bundle({ file: `${HERE}/${file}`, packages, server: true }));
    for (const [name, text] of Object.entries(FILES)) {
      Deno.writeTextFileSync(join(folder, name), text);
    }
    const args = [...flags, main, upstream, folder, modulesWith(packages)];
    return withServer(program, args, fn, { muted });
  });

const DENO_FLAGS = ["run", "--no-config", "--allow-net=127.0.0.1", "-R"];
const deno = script("serve_deno.js", ["hono"], DENO_FLAGS);
const honoInNode = script("serve_hono_node.js", ["hono", "@hono/node-server"]);
const worker = (file, date, options) => (_, upstream, fn) =>
  withWorkerd(`${HERE}/${file}`, fn, date, { upstream, muted, packages: ["hono"], ...options });

const HOSTS = {
  Deno: ["deno", deno, fetchApps("open")],
  "Deno 2.2": ["deno-2.2", deno, fetchApps("open")],
  Bun: ["bun", script("serve_bun.js", ["hono"]), fetchApps("open", "Bun.file.slice")],
  "@hono/node-server": ["node", honoInNode, fetchApps("open")],
  Node: ["node", script("serve_node.js", ["connect", "express"]), NODE_APPS],
  workerd: ["workerd", worker("worker.js"), fetchApps()],
  "workerd, current": ["workerd", worker("worker.js", CURRENT_DATE), { handler: ["untyped"] }],
  "workerd's node:http": [
    "workerd",
    worker("worker_node.js", CURRENT_DATE, { nodeCompat: true }),
    { "node:http": NODE_HEADS },
    // A Worker proxies with `fetch`, which the hosts above try.
    TABLE.filter((row) => !row.upstream),
  ],
};

async function tryTable(url, apps, rows) {
  const faults = await Promise.all(
    Object.entries(apps).map(async ([app, ways]) => {
      const found = [];
      for (const row of rows) {
        if (!row.via || ways.includes(row.via)) found.push(...await tryRow(url, app, row));
      }
      return found;
    }),
  );
  return faults.flat();
}

describe("a wrapped server means what the bare one means", () => {
  for (const [host, [program, serve, apps, rows = TABLE]] of Object.entries(HOSTS)) {
    itWith([program, "esbuild"], `on ${host}`, async () => {
      const faults = await withUpstream((upstream) =>
        serve(program, upstream, (url) => tryTable(url, apps, rows))
      );
      const unexplained = faults.map((fault) => `${host} | ${fault}`)
        .filter((fault) => !Object.values(LIMITS).some((limit) => limit.test(fault)));
      assert(unexplained.length === 0, unexplained.map((fault) => `\n${fault}`).join(""));
    });
  }
});
