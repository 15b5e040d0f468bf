/** Decoding the body of a request. */
import { checkLimit, checkObject } from "../../../internal/options.ts";
import { AsyncReader } from "../../../io/read/async_reader.ts";
import { decoding as brotli } from "../../brotli/codec.ts";
import type { Decoding } from "../../core/codec.ts";
import { toReader } from "../../core/decode.ts";
import { CompressError } from "../../error.ts";
import { decoding as gzip } from "../../gzip/codec.ts";
import type { OutputLimit } from "../../types.ts";
import { decoding as zstd } from "../../zstd/codec.ts";
import { dropStale, listOf, statedLength } from "../headers.ts";
import { canonical } from "../negotiate.ts";
import { checkRequest } from "../fetch/checks.ts";
import { Budget } from "./budget.ts";
import { canReplaceBody, withBody } from "./copy.ts";
import { decodeDeflate } from "./deflate.ts";
import { asLayer, counting } from "./layers.ts";

/** Each coding holds a window, so their number is bounded. */
const MAX_CODINGS = 4;

/** RFC 9659. */
const ZSTD_WINDOW = 2 ** 23;

const DECODINGS: Record<string, [Decoding, options?: object]> = {
  gzip: [gzip],
  deflate: [{ name: "zlib", options: [], prepare: () => decodeDeflate }],
  zstd: [zstd, { maxWindowSize: ZSTD_WINDOW }],
  br: [brotli],
};

function unsupported(reason: string): CompressError {
  return new CompressError("Unsupported", `Cannot decode the request: ${reason}`);
}

/**
 * A request whose body is decoded as it is read, with turns for the event loop. Read it in place of
 * `request`, whose `signal` it follows. `maxOutputLength` also holds for a plain body, whatever
 * length that states.
 *
 * It decodes gzip, deflate with or without its zlib container, zstd with a window of up to 8 MiB,
 * and Brotli. A body may have up to four codings. An empty body stays empty, whatever coding it
 * names. A decoded request has no `Content-Encoding`, `Transfer-Encoding`, `Content-Length` or
 * digests. An unknown coding, or a fifth, throws `Unsupported` at once; answer that with status
 * 415. Bad data fails the read with a `CompressError`, and an upload that breaks off with an
 * `IoError` that has the `cause`.
 *
 * Two more limits keep a small hostile body from keeping the server busy. Both are
 * `OutputTooLarge`:
 *
 * - The body as sent, and what one coding passes to the next, may be at most twice
 *   `maxOutputLength`, plus 64 KiB.
 * - All codings share a budget of work, which grows with the bytes received and decoded. So a small
 *   body that unpacks to thousands of tiny gzip members fails early.
 *
 * @example
 * ```ts
 * import * as gzip from "@keelson/std/compress/gzip";
 * import { decompressRequest } from "@keelson/std/compress/http";
 *
 * const request = new Request("https://example.com/", {
 *   method: "POST",
 *   headers: { "content-encoding": "gzip" },
 *   body: gzip.compress("hello"),
 * });
 * console.log(await decompressRequest(request, { maxOutputLength: 1 << 20 }).text()); // hello
 * ```
 */
export function decompressRequest(request: Request, options: OutputLimit): Request {
  checkRequest(request);
  const limit = checkLimit(
    checkObject(options, "options", ["maxOutputLength"]).maxOutputLength,
    "maxOutputLength",
  );
  const codings = listOf(request.headers, "content-encoding").map(canonical).filter((name) =>
    name !== "identity"
  );
  const unknown = codings.find((name) => !Object.hasOwn(DECODINGS, name));
  if (unknown) {
    throw unsupported(`its coding "${unknown.slice(0, 32)}" is not gzip, deflate, zstd or br`);
  }
  if (codings.length > MAX_CODINGS) throw unsupported(`it has over ${MAX_CODINGS} codings`);
  const length = statedLength(request.headers), isPlain = codings.length === 0;
  if (!request.body) return request;
  const statesNothingToDo = length === 0 || (isPlain && (length ?? Infinity) <= limit);
  if (statesNothingToDo && !canReplaceBody(request)) return request;

  const budget = new Budget();
  // An outer coding holds compressed data, which may be a little larger than what that holds.
  const outerLimit = limit < 2 ** 50 ? 2 * limit + 65536 : Infinity;
  // The body is first counted as sent: any amount of compressed data can hold nothing.
  const sent = { maxOutputLength: isPlain ? limit : outerLimit };
  let reader = toReader(counting(budget), AsyncReader.from(request.body), sent, budget);
  for (let i = codings.length - 1; i >= 0; i--) {
    const [format, own] = DECODINGS[codings[i]!]!;
    const isLast = i === 0;
    const layer = asLayer(format, length === 0, isLast ? budget : undefined);
    reader = toReader(
      layer,
      reader,
      { maxOutputLength: isLast ? limit : outerLimit, ...own },
      budget,
    );
  }
  const headers = new Headers(request.headers);
  if (!isPlain) dropStale(headers);
  headers.delete("content-encoding");
  headers.delete("transfer-encoding");
  return withBody(request, headers, reader.toReadableStream());
}
