// A body whose length is not the one that its response states.
import { assert, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { join } from "node:path";
import { compression } from "../../../compress/http/hono/mod.ts";
import { withCompression } from "../../../compress/http/mod.ts";
import { itWith, withTempDir } from "../../support/environment.ts";
import { bundle, withServer, withWorkerd } from "../../support/servers.ts";
import { file, options, streamOf, tasksOf } from "./files/fixtures.ts";
import { answer, ask, assertCoded, openBody, page } from "./fixtures.ts";

const stating = (length, body) => answer(body, { "content-length": length, etag: '"1"' });

const WRAPPERS = {
  withCompression: (settings) => withCompression((_, response) => response, settings),
  Hono(settings) {
    const middleware = compression(settings);
    return async (raw, res) => {
      const context = { req: { raw }, res };
      await middleware(context, async () => {});
      return context.res;
    };
  },
};

for (const [name, wrap] of Object.entries(WRAPPERS)) {
  describe(`a stated length in ${name}`, () => {
    it("fails a stream that ends before it, and keeps nothing of that", async () => {
      for (const settings of [undefined, options()]) {
        for (const length of [0, 100, 20000, file.length - 1]) {
          const send = wrap(settings), part = file.subarray(0, length);
          for (let i = 0; i < 3; i++) {
            const response = await send(ask(), stating(file.length, streamOf(part)));
            await assertRejects(() => response.bytes(), TypeError, `${length} of the 400000`);
          }
          if (length < 1024) continue;
          const sendWhole = async () =>
            assertCoded(await send(ask(), stating(length, streamOf(part))), "gzip", part);
          assert(await tasksOf(sendWhole) > 0);
        }
      }
    });

    it("fails a stream that ends early after its head has gone", async () => {
      const { stream, controller } = openBody();
      controller.enqueue(page);
      const response = await wrap(options())(ask(), stating(page.length + 1, stream));
      controller.close();
      await assertRejects(() => response.bytes(), TypeError, "Content-Length");
    });

    it("does not cut a longer body", async () => {
      await assertCoded(await wrap(options())(ask(), stating(2000, streamOf(page))), "gzip");
    });

    it("does not hold for HEAD", async () => {
      const empty = stating(20000, streamOf(new Uint8Array(0)));
      assertEquals((await wrap()(ask("gzip", {}, "HEAD"), empty)).status, 200);
    });
  });
}

describe("a body that is too short fails just where it does on the bare server", () => {
  const APP = "tests/compress/http/stated_length_app.js";

  async function compare(url, bodies = ["string", "bytes", "stream"]) {
    const outcome = (path, coding) =>
      fetch(`${url}/${path}`, { headers: { "accept-encoding": coding } })
        .then((response) => response.text()).catch(() => "failed");
    for (const body of bodies) {
      const bare = await outcome(`bare/${body}`, "identity");
      assertEquals(await outcome(`wrapped/${body}`, "gzip"), bare, body);
    }
  }

  const HOSTS = { deno: ["run", "-A"], "deno-2.2": ["run", "-A"], bun: [], node: [] };
  for (const [program, flags] of Object.entries(HOSTS)) {
    itWith([program, "esbuild"], `in ${program}`, () =>
      withTempDir(async (dir) => {
        const main = join(dir, "main.mjs");
        const file = "tests/compress/http/stated_length_serve.js";
        const packages = ["@hono/node-server"];
        await Deno.writeTextFile(main, await bundle({ file, packages, server: true }));
        // Whether old Deno corrects the length of a body in memory depends on how it is sent.
        const bodies = program === "deno-2.2" ? ["stream"] : undefined;
        await withServer(program, [...flags, main], (url) => compare(url, bodies), { muted: true });
      }));
  }

  itWith(["workerd", "esbuild"], "in workerd", () => withWorkerd(APP, (url) => compare(url)));
});
