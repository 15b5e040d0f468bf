// The manual's setup for Elysia, in Bun. Takes the folder of the frameworks, and a file to serve.
import { createRequire } from "node:module";
import process from "node:process";
import { withCompression } from "../../../../compress/http/mod.ts";
import { script } from "../app.js";

const [modules, path] = process.argv.slice(2);
const load = createRequire(`${modules}/`);
const { Elysia, file } = load("elysia"), { websocket } = load("elysia/ws");

const app = new Elysia()
  .get("/constant", script)
  .get("/json", () => ({ script }))
  .get("/file", () => file(path))
  .get("/bun-file", () => Bun.file(path))
  .get("/ip", ({ server, request }) => server.requestIP(request).address)
  .ws("/socket", { message: (socket, message) => void socket.send(message) });

await app.modules;
const fetch = withCompression(app.fetch);
app.server = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch, websocket });
console.log(JSON.stringify({ port: app.server.port }));
