// Real files from real file servers.
import { assert, assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { assertBytes } from "../../../support/checks.ts";
import { itWith, withTempDir } from "../../../support/environment.ts";
import { bundle, withServer, withWorkerd } from "../../../support/servers.ts";
import { modulesWith } from "../../../support/toolchain.ts";
import { file } from "./fixtures.ts";

const SERVE = "tests/compress/http/files/serve.js", headers = { "accept-encoding": "gzip" };

function withFiles(framework, program, args, more) {
  return withTempDir((dir) =>
    withServer(program, [...args, dir, modulesWith([framework])], async (url) => {
      const encoders = async () => await (await fetch(`${url}/encoders`)).json();
      /** Gives how many encoders it took to send `bytes` to three clients at once. */
      async function costOf(path, bytes) {
        const before = await encoders();
        await Promise.all([0, 1, 2].map(async () => {
          const response = await fetch(`${url}/${path}`, { headers });
          assertBytes(await response.bytes(), bytes);
          assert(response.headers.get("vary").includes("Accept-Encoding"));
        }));
        return await encoders() - before;
      }
      /** On a stalled machine a file is taken for a slow stream, so this tries again. */
      async function assertCosts(path, bytes, most) {
        for (let tries = 1; await costOf(path, bytes) > most; tries++) assert(tries < 10);
      }
      for (const bytes of [file.subarray(0, 30000), file.with(-1, 0), file]) {
        await Deno.writeFile(join(dir, "a.js"), bytes);
        await Deno.utime(join(dir, "a.js"), 1000, 1000);
        assert(await costOf("a.js", bytes) > 0);
        await assertCosts("a.js", bytes, 0);
      }
      await more({ dir, url, encoders, assertCosts });
    }, { quiet: true })
  );
}

async function assertTakesSibling({ dir, url, encoders }) {
  for (let tries = 0, before = -1; before !== await encoders(); tries++) {
    assert(tries < 10);
    before = await encoders();
    const bytes = file.with(tries, 0);
    await Deno.writeFile(join(dir, "b.js"), bytes);
    await Deno.writeFile(join(dir, "b.js.gz"), gzipSync(bytes));
    assertBytes(await (await fetch(`${url}/b.js`, { headers })).bytes(), bytes);
  }
}

describe("the cache takes the files", () => {
  itWith(
    ["hono"],
    "of Hono in Deno",
    () => withFiles("hono", "deno", ["run", "-A", SERVE], assertTakesSibling),
  );

  itWith(["bun"], "of Hono in Bun", () => withFiles("hono", "bun", [SERVE], assertTakesSibling));

  itWith(["node", "esbuild"], "of Express in Node", () =>
    withTempDir(async (dir) => {
      const main = join(dir, "main.mjs");
      await Deno.writeTextFile(main, await bundle({ file: SERVE, server: true }));
      await withFiles("express", "node", [main], async ({ url, assertCosts }) => {
        await assertCosts("whole", file, 0);
        const reader = (await fetch(`${url}/stalled`, { headers })).body.getReader();
        const { value } = await reader.read();
        assertBytes(value, file.subarray(0, value.length));
        await reader.cancel();
      });
    }));

  itWith(
    ["workerd", "esbuild"],
    "of a Worker, whose first request is never resumed",
    () =>
      withWorkerd("tests/compress/http/files/worker.js", async (url) => {
        const text = await (await fetch(`${url}/leave`, { headers })).text();
        for (let i = 0; i < 2; i++) {
          const response = await fetch(`${url}/leave?again`, { headers });
          assertEquals(response.headers.get("etag"), 'W/"1"');
          assert(await response.text() === text);
        }
      }),
  );
});
