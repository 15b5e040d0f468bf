/**
 * HTTP compression as a middleware for `node:http`, Express and Connect.
 *
 * ```ts
 * import { createServer } from "node:http";
 * import { compression } from "@keelson/std/compress/http/node";
 *
 * const compress = compression(); // with Express: app.use(compress)
 *
 * // After server.listen(8000), a client that accepts gzip gets the text compressed.
 * const server = createServer((req, res) => {
 *   compress(req, res, () => {
 *     res.setHeader("content-type", "text/plain");
 *     res.end("Hello, world! ".repeat(100));
 *   });
 * });
 * ```
 *
 * @module
 */
import { findDictionary, type SharedDictionary } from "../dcz.ts";
import { type CompressionOptions, readPolicy } from "../options.ts";
import { activity } from "../task.ts";
import { refuseForeignOptions } from "./foreign_options.ts";
import { intercept } from "./intercept.ts";
import {
  checkMessages,
  type NodeRequest,
  type NodeResponse,
  type Outgoing,
  requestHeaders,
} from "./messages.ts";

export type { CacheOptions, ContentEncoding, Levels } from "../options.ts";
export type { NodeRequest, NodeResponse } from "./messages.ts";

/** The options of {@linkcode compression}: those of `withCompression`, with Node's messages. */
export interface NodeCompressionOptions<
  Req extends NodeRequest = NodeRequest,
  Res extends NodeResponse = NodeResponse,
> extends Omit<CompressionOptions, "filter"> {
  /** Decides in place of the content type whether to compress. `undefined` leaves it to the type. */
  filter?: ((req: Req, res: Res) => boolean | undefined) | undefined;
}

/**
 * A middleware that compresses what is later written to `res`, for `node:http` and `node:http2`. It
 * takes {@link [compress/http].CompressionOptions the usual options}, but `filter` gets
 * `(req, res)`, at the moment when the headers are written.
 *
 * - Output is flushed whenever the handler pauses, so event streams need no further call. It adds
 *   `res.flush()`, which does so at once; in TypeScript, declare that on `ServerResponse` yourself.
 * - `write` gives `false` when the client or the compressor falls behind, and `drain` follows. A
 *   write's callback is called once its bytes have been flushed to the socket.
 * - A body of up to 256 KiB is sent with its compressed `Content-Length` if it is given whole to
 *   `end`. So is one that states its length, if it is piped from a file, or is written and ended
 *   with no pause and no write callback. With a `cache`, that holds for larger ones that are given
 *   whole or piped from a file. Any other is sent in chunks.
 * - A body that ends before its stated length breaks the connection. `strictContentLength` counts
 *   the bytes that the handler writes.
 * - After `end`, the response is `finished`, though a large body is still being compressed.
 *   `server.close()`, `socket.end()` and `socket.destroySoon()` let that complete: to that end, it
 *   wraps the server's `closeIdleConnections`, and meanwhile the socket's `end`.
 * - Middleware that is registered earlier gets a compressed body as `Buffer`s, and any other as the
 *   handler wrote it.
 *
 * @example
 * ```ts
 * import { createServer } from "node:http";
 * import { compression } from "@keelson/std/compress/http/node";
 *
 * const compress = compression({ threshold: 512 }); // with Express: app.use(compress)
 *
 * // After server.listen(8000), a client that accepts gzip gets the text compressed.
 * const server = createServer((req, res) => {
 *   compress(req, res, () => {
 *     res.setHeader("content-type", "text/plain");
 *     res.end("Hello, world! ".repeat(100));
 *   });
 * });
 * ```
 */
export function compression<
  Req extends NodeRequest = NodeRequest,
  Res extends NodeResponse = NodeResponse,
>(
  options?: NodeCompressionOptions<Req, Res>,
): (req: Req, res: Res, next: (error?: unknown) => void) => void {
  refuseForeignOptions(options);
  const policy = readPolicy<NodeRequest, NodeResponse>(options);
  return function compression(req, res, next) {
    checkMessages(req, res, next);
    activity.count++;
    const lookup = findDictionary(requestHeaders(req), policy.dictionaries);
    function proceed(shared?: SharedDictionary): void {
      intercept({ req, res: res as NodeResponse as Outgoing, policy, shared });
      next();
    }
    if (lookup) lookup.then(proceed, next);
    else proceed();
  };
}
