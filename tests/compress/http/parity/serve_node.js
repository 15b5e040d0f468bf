// Serves the table from node:http, Connect and Express, each bare and wrapped. Takes the upstream's
// URL, the folder of the files, and the folder of the frameworks.
import { createReadStream } from "node:fs";
import { request } from "node:http";
import { createRequire } from "node:module";
import process from "node:process";
import { createTableServer, pipe, setHead } from "./node_apps.js";
import { fileType } from "./table.js";

const [upstream, folder, modules] = process.argv.slice(2);
const load = createRequire(`${modules}/`);
const express = load("express"), connect = load("connect");

const WAYS = {
  "res.send": (_, res, row) => res.send(row.body),
  sendFile: (_, res, row) => res.sendFile(row.file, { root: folder }),
  static(req, res, row) {
    req.url = `/${row.file}`;
    express.static(folder)(req, res, () => res.destroy());
  },
  open(_, res, row) {
    setHead(res, 200, fileType(row.file));
    pipe(createReadStream(`${folder}/${row.file}`), res);
  },
  upstream(req, res, row) {
    request(upstream + row.upstream, { method: req.method }, (reply) => {
      res.writeHead(reply.statusCode, reply.headers);
      pipe(reply, res);
    }).end();
  },
};

const server = createTableServer(WAYS, { Connect: connect, Express: express });
server.listen(0, "127.0.0.1", () => console.log(JSON.stringify({ port: server.address().port })));
