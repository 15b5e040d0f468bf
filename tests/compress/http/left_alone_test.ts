import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { join } from "node:path";
import { isCompressible } from "../../../compress/http/headers.ts";
import { compressResponse, withCompression } from "../../../compress/http/mod.ts";
import { split } from "../core/shapes.ts";
import { utf8 } from "../../support/checks.ts";
import { itWith } from "../../support/environment.ts";
import { packagePath } from "../../support/toolchain.ts";
import { answer, ask, assertCoded, codingOf, page, send } from "./fixtures.ts";

/** The very response comes back unread, with no change but for `Vary`, if that is given. */
async function assertLeftAlone(response, { vary, request = ask(), options } = {}) {
  const expected = new Headers(response.headers);
  if (vary) expected.set("vary", "Accept-Encoding");
  assertStrictEquals(await compressResponse(request, response, options), response);
  assertEquals([...response.headers], [...expected]);
  assertEquals([response.bodyUsed, response.body?.locked ?? false], [false, false]);
}

const typed = (type) => answer(page, { "content-type": type });

describe("a response is left alone", () => {
  it("with a Content-Encoding", async () => {
    for (const coding of ["gzip", "br", "identity"]) {
      await assertLeftAlone(answer(page, { "content-encoding": coding, etag: '"a"' }));
    }
  });

  it("with no-transform", async () => {
    for (const value of ["no-transform", "public,No-Transform , max-age=1"]) {
      await assertLeftAlone(answer(page, { "cache-control": value }));
    }
    const other = answer(page, { "cache-control": "x-no-transform, no-cache" });
    await assertCoded(await compressResponse(ask(), other), "gzip");
  });

  it("with a range", async () => {
    const range = { "content-range": "bytes 0-19999/30000", etag: '"a"' };
    await assertLeftAlone(answer(page, range, 206), { vary: true });
    await assertLeftAlone(answer(page, range), { vary: true });
    await assertLeftAlone(answer(page, {}, 206), { vary: true });
    for (const whole of ["bytes 0-19999/20000", "items 0-9/10"]) {
      await assertLeftAlone(answer(page, { "content-range": whole }, 206), { vary: true });
    }
    await assertLeftAlone(answer(page, { "content-range": "bytes */9" }, 416), { vary: true });
  });

  it("with status 101, 204 or 205, or as a network error", async () => {
    for (const status of [101, 204, 205]) await assertLeftAlone(answer(null, {}, status));
    await assertLeftAlone(Response.error());
  });

  it("with status 304, with or without a type", async () => {
    const request = ask("identity");
    await assertLeftAlone(answer(null, { etag: '"a"' }, 304), { request, vary: true });
    await assertLeftAlone(new Response(null, { status: 304 }), { vary: true });
    await assertLeftAlone(answer(null, { "content-type": "image/png" }, 304));
  });

  it("for HEAD, if it is for GET", async () => {
    const request = ask("gzip", {}, "HEAD");
    await assertLeftAlone(answer(null, { "content-length": "1023" }), { request, vary: true });
    await assertLeftAlone(answer(null, { "content-length": "20000", etag: '"a"' }), {
      request: ask("identity", {}, "HEAD"),
      vary: true,
    });
    await assertLeftAlone(new Response(null), { request, vary: true });
    await assertLeftAlone(typed("image/png"), { request });
  });

  it("with no body", async () => {
    await assertLeftAlone(answer(null), { vary: true, options: { threshold: 0 } });
    await assertLeftAlone(Response.redirect("https://example.com/next"));
  });

  it("with a body that is being read", async () => {
    const response = answer();
    response.body.getReader();
    assertStrictEquals(await compressResponse(ask(), response), response);
  });

  it("for a client that wants identity", () =>
    assertLeftAlone(answer(page, { etag: '"a"', "accept-ranges": "bytes" }), {
      request: ask("identity"),
      vary: true,
    }));

  it("with a type that does not compress, or none", async () => {
    const types = "image/png video/mp4 font/woff2 application/zip application/gzip " +
      "application/zstd application/pdf application/jsonx multipart/byteranges " +
      "image/png;note=text/plain application/zip;a=+json";
    for (const type of types.split(" ")) await assertLeftAlone(typed(type));
    await assertLeftAlone(new Response(page));
  });

  it("with a stated length under the threshold", () =>
    assertLeftAlone(answer(page.slice(0, 1023), { "content-length": "1023" }), { vary: true }));

  it("with a short body that is complete at once", async () => {
    const ok = new Response("ok", { status: 201, statusText: "Made", headers: { etag: '"a"' } });
    const response = await compressResponse(ask(), ok);
    assertEquals([response.status, response.statusText], [201, "Made"]);
    assertEquals(Object.fromEntries(response.headers), {
      "content-type": "text/plain;charset=UTF-8",
      etag: '"a"',
      vary: "Accept-Encoding",
    });
    await assertCoded(response, null, utf8("ok"));
    await assertCoded(await send("gzip", ""), null, []);
  });

  it("up to the threshold exactly, in one chunk or many", async () => {
    for (const threshold of [undefined, 1, 5000]) {
      for (const [less, coding] of [[1, null], [0, "gzip"]]) {
        const data = page.slice(0, (threshold ?? 1024) - less);
        for (const body of [data, ReadableStream.from(split(data, 100))]) {
          await assertCoded(await send("gzip", body, { threshold }), coding, data);
        }
      }
    }
    await assertCoded(await send("gzip", page, { threshold: Infinity }), null);
    await assertCoded(await send("gzip", "", { threshold: 0 }), "gzip", []);
  });

  it("when the handler gives none", async () => {
    assertStrictEquals(await withCompression(() => {})(ask()), undefined);
  });
});

describe("a response is compressed", () => {
  it("with any type that holds text or code", async () => {
    const types = "text/plain text/css text/event-stream TEXT/HTML;charset=utf-8 " +
      "application/json application/x-ndjson application/ndjson application/javascript " +
      "text/javascript application/xml image/svg+xml application/wasm " +
      "application/problem+json application/atom+xml;charset=utf-8 font/ttf";
    for (const type of [...types.split(" "), "application/json ; charset=utf-8"]) {
      assertEquals([type, codingOf(await compressResponse(ask(), typed(type)))], [type, "gzip"]);
    }
  });

  it("with MessagePack, under each of its names", async () => {
    for (const name of ["msgpack", "x-msgpack", "vnd.msgpack", "vnd.example+msgpack"]) {
      await assertCoded(await compressResponse(ask(), typed(`application/${name}`)), "gzip");
    }
  });

  itWith(["mime-db"], "with each type that mime-db calls compressible, and none it denies", () => {
    const path = join(packagePath("mime-db"), "db.json");
    const types = Object.entries(JSON.parse(Deno.readTextFileSync(path)));
    const marked = types.filter(([, { compressible }]) => compressible !== undefined);
    assert(marked.length > 800, `${marked.length} types are marked`);
    assertEquals(marked.filter(([type, x]) => isCompressible(type) !== x.compressible), []);
  });

  it("with any other status, and for any other method", async () => {
    for (const [method, status] of [["POST", 201], ["GET", 404], ["DELETE", 500]]) {
      const response = await compressResponse(ask("gzip", {}, method), answer(page, {}, status));
      assertEquals(response.status, status);
      await assertCoded(response, "gzip");
    }
  });
});

describe("filter", () => {
  it("gets the request and the response", async () => {
    const request = ask(), response = answer(), calls = [];
    await compressResponse(request, response, { filter: (...args) => void calls.push(args) });
    assertEquals(calls.length, 1);
    assertStrictEquals(calls[0][0], request);
    assertStrictEquals(calls[0][1], response);
  });

  it("decides in place of the type, unless it gives undefined", async () => {
    const [yes, no, open] = [true, false, undefined].map((x) => ({ filter: () => x }));
    await assertCoded(await compressResponse(ask(), typed("image/png"), yes), "gzip");
    await assertLeftAlone(answer(), { options: no });
    await assertCoded(await send("gzip", page, open), "gzip");
    await assertLeftAlone(typed("image/png"), { options: open });
  });

  it("overrides no other rule", async () => {
    const options = { filter: () => true };
    await assertLeftAlone(answer(page, { "content-encoding": "br" }), { options });
    await assertLeftAlone(answer(page, { "cache-control": "no-transform" }), { options });
    await assertLeftAlone(answer(page, {}, 206), { options, vary: true });
    await assertCoded(await send("gzip", "ok", options), null, utf8("ok"));
  });
});
