// Serves a folder as each host's users do, and prints the port. /encoders counts the encoders that
// have run. The files have no siblings in Node.
import process from "node:process";
import { createRequire } from "node:module";
import { compression as honoCompression } from "../../../../compress/http/hono/mod.ts";
import { compression } from "../../../../compress/http/node/mod.ts";
import { Task } from "../../../../compress/http/task.ts";

const [root, modules] = process.argv.slice(2), hostname = "127.0.0.1";
const require = createRequire(`${modules}/`), { Bun, Deno } = globalThis;
const options = { encodings: ["gzip"], cache: { maxBytes: 8 << 20 } };
const announce = (port) => console.log(JSON.stringify({ port }));

const { run } = Task.prototype, tasks = new Set();
Task.prototype.run = function () {
  tasks.add(this);
  return run.call(this);
};

if (Bun || Deno) {
  const { Hono } = require("hono"), { serveStatic } = require(Bun ? "hono/bun" : "hono/deno");
  const app = new Hono();
  app.get("/encoders", (c) => c.json(tasks.size));
  app.use(honoCompression({ ...options, precompressed: app.fetch }), serveStatic({ root }));
  const address = { hostname, port: 0, onListen() {} };
  announce(
    (Bun?.serve({ ...address, fetch: app.fetch }) ?? Deno.serve(address, app.fetch).addr).port,
  );
} else {
  const express = require("express");
  const server = express().get("/encoders", (_, res) => res.json(tasks.size))
    .use(compression(options), express.static(root))
    .get("/whole", (_, res) => res.type("js").send(require("node:fs").readFileSync(`${root}/a.js`)))
    .get("/stalled", (_, res) => {
      const stream = require("node:fs").createReadStream(`${root}/a.js`);
      stream.pipe(res.type("js"));
      stream.once("data", () => stream.pause());
    })
    .listen(0, hostname, () => announce(server.address().port));
}
