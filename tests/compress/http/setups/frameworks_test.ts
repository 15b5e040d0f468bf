// The setups that the manual gives for Elysia and Oak.
import { assert, assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { Buffer } from "node:buffer";
import { get } from "node:http";
import { join } from "node:path";
import { text, utf8 } from "../../../support/checks.ts";
import { itWith, withTempDir } from "../../../support/environment.ts";
import { withServer } from "../../../support/servers.ts";
import { modulesWith } from "../../../support/toolchain.ts";
import { script } from "../app.js";
import { CODINGS, PEERS } from "../fixtures.ts";

/** Gives the status and the headers as they were sent, and the decoded body. */
async function ask(url, accepted, extra) {
  const options = { agent: false, headers: { "accept-encoding": accepted, ...extra } };
  const response = await new Promise((resolve, reject) =>
    get(url, options, resolve).on("error", reject)
  );
  const { statusCode: status, headers } = response;
  const sent = Buffer.concat(await Array.fromAsync(response));
  return { status, headers, body: text(PEERS[headers["content-encoding"]]?.(sent) ?? sent) };
}

async function assertCompresses(url, expected) {
  for (const coding of CODINGS) {
    const { status, headers, body } = await ask(url, coding);
    assertEquals(
      [url, status, headers["content-encoding"], headers["content-range"]],
      [url, 200, coding, undefined],
    );
    assert(body === expected, `Wrong body from ${url} in ${coding}`);
  }
  const { headers, body } = await ask(url, "identity");
  assertEquals([headers["content-encoding"], body === expected], [undefined, true]);
}

const FRAMEWORKS = { elysia: "elysia", oak: "@oakserver/oak" };

/** Starts one of the apps here, and calls `fn` with its URL. Its file holds `script`. */
const withApp = (name, fn) =>
  withTempDir(async (dir) => {
    const file = join(dir, "app.js");
    await Deno.writeTextFile(file, script);
    const modules = modulesWith([FRAMEWORKS[name]]);
    const args = [`tests/compress/http/setups/${name}.js`, modules, file];
    return withServer("bun", args, fn, { quiet: true });
  });

describe("Elysia", () => {
  itWith(
    ["bun"],
    "compresses values and files, but not ranges",
    () =>
      withApp("elysia", async (url) => {
        await assertCompresses(`${url}/json`, JSON.stringify({ script }));
        for (const path of ["constant", "file", "bun-file"]) {
          await assertCompresses(`${url}/${path}`, script);
        }
        const { status, headers, body } = await ask(`${url}/file`, "gzip", {
          range: "bytes=9-2008",
        });
        assertEquals([status, headers["content-encoding"]], [206, undefined]);
        assertEquals(body, text(utf8(script).subarray(9, 2009)));
      }),
  );

  itWith(["bun"], "keeps requestIP and WebSockets", () =>
    withApp("elysia", async (url) => {
      assertEquals((await ask(`${url}/ip`, "gzip")).body, "127.0.0.1");
      const socket = new WebSocket(`${url.replace("http", "ws")}/socket`), received = [];
      socket.onopen = () => socket.send("hello");
      socket.onmessage = ({ data }) => (received.push(data), socket.close());
      await new Promise((resolve) => socket.onclose = resolve);
      assertEquals(received, ["hello"]);
    }));
});

describe("Oak", () => {
  itWith(
    ["bun"],
    "compresses, and keeps the client's address",
    () =>
      withApp("oak", async (url) => {
        await assertCompresses(`${url}/json`, JSON.stringify({ script }));
        await assertCompresses(`${url}/text`, script);
        assertEquals((await ask(`${url}/ip`, "gzip")).body, "127.0.0.1");
        assertEquals((await ask(`${url}/nothing`, "gzip")).status, 404);
      }),
  );
});
