// Serves a folder, with its siblings, from the server that the first argument names. The
// third is the folder of the frameworks.
import { createServer } from "node:http";
import { createRequire } from "node:module";
import process from "node:process";

const [name, root, modules] = process.argv.slice(2);
const require = createRequire(`${modules}/`);

const LISTENERS = {
  sirv: () => require("sirv")(root, { brotli: true, gzip: true }),
  Hono() {
    const { Hono } = require("hono"), { serveStatic } = require("@hono/node-server/serve-static");
    const app = new Hono().use(serveStatic({ root, precompressed: true }));
    return require("@hono/node-server").getRequestListener(app.fetch);
  },
};

const server = createServer(LISTENERS[name]()).listen(0, "127.0.0.1", () => {
  console.log(JSON.stringify(server.address()));
});
