/**
 * HTTP compression for fetch handlers: zstd, gzip, deflate, br and shared dictionaries, streams
 * included.
 *
 * ```ts
 * import { presets, withCompression } from "@keelson/std/compress/http";
 *
 * const app = () => Response.json({ text: "hello ".repeat(1000) });
 * const handler = withCompression(app, presets.smallest); // pass this to Deno.serve
 *
 * const request = new Request("https://example.com/", { headers: { "accept-encoding": "br" } });
 * const response = await handler(request);
 * console.log(response.headers.get("content-encoding")); // br
 * ```
 *
 * Start with {@linkcode withCompression} and its {@link CompressionOptions options}.
 * {@linkcode decompressRequest} reads compressed uploads. There is middleware for
 * {@link [compress/http/hono] Hono}, and for {@link [compress/http/node] Node and Express}.
 *
 * @module
 */
import { typeName } from "../../internal/bytes.ts";
import { checkRequest, checkResponse } from "./fetch/checks.ts";
import { type CompressionOptions, type PrecompressedOptions, readPolicy } from "./options.ts";
import { compress } from "./fetch/response.ts";

export { CompressError } from "../error.ts";
export type { OutputLimit } from "../types.ts";
export { negotiateEncoding } from "./negotiate.ts";
export { presets } from "./presets.ts";
export type {
  CacheOptions,
  CompressionOptions,
  ContentEncoding,
  Levels,
  PrecompressedOptions,
} from "./options.ts";
export { decompressRequest } from "./request/decompress.ts";

/**
 * The response in the best coding that the request accepts, or as it is if it should not be
 * compressed. Use the result in place of `response`, whose body it takes over.
 *
 * @example
 * ```ts
 * import { compressResponse } from "@keelson/std/compress/http";
 *
 * const request = new Request("https://example.com/", { headers: { "accept-encoding": "gzip" } });
 * const plain = Response.json({ text: "hello ".repeat(1000) });
 * const response = await compressResponse(request, plain);
 * console.log(response.headers.get("content-encoding")); // gzip
 * ```
 */
export async function compressResponse(
  request: Request,
  response: Response,
  options?: (CompressionOptions & { precompressed?: undefined }) | PrecompressedOptions,
): Promise<Response> {
  // The caller's own object stands for the cache, which so lasts from call to call.
  const policy = { ...readPolicy(options), cache: options?.cache };
  checkRequest(request);
  checkResponse(response, "response");
  return await compress(request, response, policy);
}

/**
 * Wraps a fetch handler, so that its responses are compressed for the clients that accept it.
 * Further arguments are passed on to `handler`. It may give `undefined`, as Bun's handlers do after
 * a WebSocket upgrade.
 *
 * Pass one of the {@linkcode presets}, or {@link CompressionOptions options} of your own. A
 * wrong option throws here, as a `TypeError` or a `RangeError`.
 *
 * Give a response that holds both a secret and a stranger's text `Cache-Control: no-transform`, or
 * its compressed size can give the secret away (BREACH).
 *
 * @priority 9
 * @example
 * ```ts
 * import { withCompression } from "@keelson/std/compress/http";
 *
 * const app = () => Response.json({ text: "hello ".repeat(1000) });
 * const handler = withCompression(app); // pass this to Deno.serve
 *
 * const request = new Request("https://example.com/", { headers: { "accept-encoding": "gzip" } });
 * const response = await handler(request);
 * console.log(response.headers.get("content-encoding")); // gzip
 * ```
 */
export function withCompression<
  Rest extends unknown[],
  Result extends Response | undefined,
  Incoming extends Request = Request,
>(
  handler: (request: Incoming, ...rest: Rest) => Result | Promise<Result>,
  options?: (CompressionOptions & { precompressed?: undefined }) | PrecompressedOptions,
): (request: Incoming, ...rest: Rest) => Promise<Response | Extract<Result, undefined>> {
  if (typeof handler !== "function") {
    throw new TypeError(`handler must be a function; received ${typeName(handler)}`);
  }
  const policy = readPolicy(options);
  return async function (this: unknown, request, ...rest) {
    const response = await handler.call(this, request, ...rest);
    if (!response) return response as Extract<Result, undefined>;
    checkResponse(response, "The handler's result");
    return compress(request, response, policy);
  };
}
