// What a file server hands the wrapper: siblings, and the range that it states.
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { brotliCompressSync, gzipSync, zstdCompressSync } from "node:zlib";
import { byteRange } from "../../../../compress/http/headers.ts";
import { withCompression } from "../../../../compress/http/mod.ts";
import { damaged } from "../../../pwhash/stored/damage.ts";
import { concat, noise } from "../../../support/checks.ts";
import { check, forSeeds } from "../../../support/properties.ts";
import { assertCoded, page } from "../fixtures.ts";
import { fileResponse, options, streamOf } from "./fixtures.ts";

describe("a damaged sibling", () => {
  const PEERS = { br: brotliCompressSync, zstd: zstdCompressSync, gzip: gzipSync };

  for (const [coding, compress] of Object.entries(PEERS)) {
    it(`never changes what a client of ${coding} decodes`, () => {
      const sibling = new Uint8Array(compress(page));
      return forSeeds(20, async (next) => {
        // Damage in a header or a trailer is the most likely to go unnoticed.
        const at = [next(12), next(sibling.length), sibling.length - next(12)][next(3)];
        const added = noise(next(3), next(1e9));
        const bytes = concat([sibling.subarray(0, at), added, sibling.subarray(at + next(3))]);
        const precompressed = () => new Response(streamOf(bytes, 1 + next(bytes.length)));
        const handler = withCompression(() => fileResponse(page), options({ precompressed }));
        const headers = { "accept-encoding": coding };
        await assertCoded(await handler(new Request("https://example.com/a", { headers })), coding);
      });
    });
  }
});

describe("a damaged Content-Range", () => {
  it("counts as whole only if it runs from 0 to the last byte", () =>
    check(
      fc.property(damaged(["bytes 0-9/10", "BYTES 0-998/999", "bytes 0-9/*"]), ([, range]) => {
        const [, ...numbers] = /^bytes ([0-9]+)-([0-9]+)\/([0-9]+)$/i.exec(range) ?? [];
        const isWhole = numbers[0] === "0" && BigInt(numbers[1]) + 1n === BigInt(numbers[2]);
        assertEquals(byteRange(new Map([["content-range", range]])) === "whole", isWhole, range);
      }),
      2000,
    ));
});
