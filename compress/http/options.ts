/** The options of response compression. */
import { type Bytes, toBytes } from "../../internal/bytes.ts";
import { isLambda } from "../../internal/host/lambda.ts";
import {
  checkChoice,
  checkInteger,
  checkLimit,
  checkObject,
  checkOptions,
} from "../../internal/options.ts";

/** A content coding that can be written. `"deflate"` is the zlib format. */
export type ContentEncoding = "zstd" | "gzip" | "deflate" | "br";

/** The level of each coding. */
export interface Levels {
  /** From 1 to 19, also for `dcz`. The default is 3. */
  zstd?: number | undefined;
  /** From 0 to 12. The default is 6. */
  gzip?: number | undefined;
  /** From 0 to 12. The default is 6. */
  deflate?: number | undefined;
  /** From 0 to 11. The default is 6. */
  br?: number | undefined;
}

/** The size of the cache of compressed bodies. */
export interface CacheOptions {
  /**
   * The most bytes that it holds: the bodies, their compressed forms, its own records, and the
   * output of the body that is being compressed again. A file, or a body of over 256 KiB, may have
   * a quarter of this. A body is compressed again only if its compressed form is within an eighth.
   *
   * Bodies that are being read ahead may hold `maxBytes` more; one that finds no room is compressed
   * as it comes. An encoder's working memory comes on top too. At the highest level that is up to
   * 18 MiB, or about 50 MiB for a body of 4 MiB, for one body at a time in the process.
   */
  readonly maxBytes: number;
}

/**
 * The options of {@linkcode compressResponse} and {@linkcode withCompression}.
 *
 * @priority 8
 */
export interface CompressionOptions {
  /**
   * The codings to offer, the preferred one first. The default is zstd, gzip, deflate.
   *
   * On AWS Lambda, the default and the presets leave out zstd, and a list of your own is offered as
   * it is. Lambda is recognised by the variable `AWS_LAMBDA_FUNCTION_NAME`; in Deno, only if the
   * process already has the permission to read it.
   */
  encodings?: readonly ContentEncoding[] | undefined;
  /** How hard each coding tries. */
  levels?: Levels | undefined;
  /** A body that is known to have fewer bytes is left alone. The default is 1024. */
  threshold?: number | undefined;
  /** Decides in place of the content type whether to compress. `undefined` leaves it to the type. */
  filter?: ((request: Request, response: Response) => boolean | undefined) | undefined;
  /**
   * Earlier responses that clients may hold, for `dcz` (RFC 9842). Each is hashed and copied when a
   * client first names a dictionary, and indexed when first used. So pass the same arrays each
   * time, and do not change them.
   *
   * One helps only for the first window's worth of a body: 7.5 MiB, or just under 1.25 times its
   * size if that is more, since RFC 9842 limits the window.
   */
  dictionaries?: readonly Bytes[] | undefined;
  /**
   * Remembers files and other bodies that repeat, by their content, and compresses them again at
   * the top level between requests. It skips a response with `Set-Cookie`, `private` or `no-store`.
   * Mark every personal response so, since a client can tell a hit from a miss.
   *
   * Each call of `withCompression` or of a middleware's `compression` makes a cache of its own.
   * `compressResponse` keeps one for each `cache` object, so pass the same one each time: one that
   * is written inline never has a hit.
   */
  cache?: CacheOptions | undefined;
  /**
   * While the open responses of the process hold more than this in encoders, a new one gets a small
   * encoder, of about 128 KiB. It keeps its coding, and none is refused. The default is 64 MiB.
   *
   * - There is one count for the process, which each wrapper compares with its own limit. A full
   *   encoder counts, from its first input, for all that it can come to hold: about 3 MiB in zstd,
   *   5 MiB in Brotli and 0.5 MiB in gzip at the default levels. Event streams and small encoders
   *   count too.
   * - A small encoder has the window and tables of an event stream, and in Brotli a window of 8 KiB
   *   and a level of at most 6. Expect about the size of gzip. In `dcz` it does not use the
   *   dictionary. Its output never enters the cache.
   * - A complete body of up to 256 KiB waits for no client, so it always gets a full encoder,
   *   unless the level is over 9, or over 6 in Brotli.
   * - Past the limit, a response with 128 KiB or more gives way while older ones keep the processor
   *   busy with their first 4 MiB. It never waits for a slow client, and events never wait.
   * - Memory is given back when a response ends, fails or is cancelled. One that is dropped half
   *   read counts until it is collected as garbage. In Cloudflare Workers, one whose request is
   *   gone stops counting within about 6 seconds.
   */
  maxEncoderBytes?: number | undefined;
}

export type Precompressed = (request: Request) => Response | Promise<Response>;

/** All of {@linkcode CompressionOptions}, with `precompressed`, which needs a cache. */
export interface PrecompressedOptions extends CompressionOptions {
  /** Holds each sibling once it has been checked. */
  cache: CacheOptions;
  /**
   * When a file is not in the cache, this is asked for its sibling: the same URL with `.br`, `.zst`
   * or `.gz` after the path, for the coding that was chosen. The Node middleware does not have it.
   *
   * - It is asked for a 200 to a GET that the cache may keep, and that has `ETag` or
   *   `Last-Modified`, or whose body is a `Bun.file` or a Deno file.
   * - It gets a GET with the client's headers, but with no `Range` or `If-…`, and with
   *   `Accept-Encoding: identity`. For the path `/` that is `/.br`, which you may map to
   *   `index.html.br`.
   * - The answer is used only if it has status 200, is no longer than the file, and decodes to
   *   exactly the file, in a form that browsers take. Otherwise, or if this throws or gives no
   *   answer in time (half a second to a second, or longer in a busy process), the file is
   *   compressed as usual. The last 1,024 such files are not asked about again.
   */
  precompressed: ((request: Request) => Response | Promise<Response>) | undefined;
}

export type CheckedLevels = Readonly<Record<ContentEncoding, number>>;

/** The options, checked and complete. `filter` takes the messages of the server at hand. */
export interface Policy<Incoming = never, Outgoing = never> {
  readonly encodings: readonly ContentEncoding[];
  readonly levels: CheckedLevels;
  readonly threshold: number;
  readonly filter: ((request: Incoming, response: Outgoing) => unknown) | undefined;
  readonly dictionaries: readonly Bytes[];
  /** Policies share a cache if they share this object. */
  readonly cache: CacheOptions | undefined;
  readonly maxEncoderBytes: number;
  readonly precompressed: Precompressed | undefined;
}

export const ENCODINGS = ["zstd", "gzip", "deflate", "br"] as const;

export const DEFAULTS = /* @__PURE__ */ Object.freeze({
  encodings: /* @__PURE__ */ Object.freeze(["zstd", "gzip", "deflate"] as const),
  levels: /* @__PURE__ */ Object.freeze({ zstd: 3, gzip: 6, deflate: 6, br: 6 }),
  threshold: 1024,
});

/** Those of `presets.smallest`. */
export const SMALLEST_ENCODINGS = /* @__PURE__ */ Object.freeze(
  ["br", "zstd", "gzip", "deflate"] as const,
);

const DEFAULT_MAX_ENCODER_BYTES = 67108864;

/** By shape: some servers have classes of their own. */
function checkArray(value: unknown, name: string): unknown[] {
  if (Array.isArray(value)) return [...value];
  throw new TypeError(`${name} must be an array`);
}

function readEncodings(encodings: unknown = DEFAULTS.encodings): ContentEncoding[] {
  const names = checkArray(encodings, "encodings").map((name) =>
    checkChoice(name, "Each of encodings", ENCODINGS)
  );
  const areOurs = encodings === DEFAULTS.encodings || encodings === SMALLEST_ENCODINGS;
  // Lambda's adapters know the binary codings by name, and send a zstd body as text.
  return areOurs && isLambda() ? names.filter((name) => name !== "zstd") : names;
}

function readCache(cache: unknown): CacheOptions | undefined {
  if (cache === undefined) return undefined;
  const { maxBytes } = checkObject(cache, "cache", ["maxBytes"]);
  return { maxBytes: checkInteger(maxBytes, "cache.maxBytes", 0, Number.MAX_SAFE_INTEGER) };
}

function readPrecompressed(precompressed: unknown, cache: unknown): Precompressed | undefined {
  if (precompressed === undefined) return undefined;
  if (typeof precompressed !== "function") throw new TypeError("precompressed must be a function");
  if (cache !== undefined) return precompressed as Precompressed;
  throw new TypeError("precompressed needs a cache: add cache: { maxBytes }, or presets.smallest");
}

export function readPolicy<Incoming = Request, Outgoing = Response>(
  options: unknown,
): Policy<Incoming, Outgoing> {
  const fields = checkOptions(options, [
    "encodings",
    "levels",
    "threshold",
    "filter",
    "dictionaries",
    "cache",
    "maxEncoderBytes",
    "precompressed",
  ]);
  const { levels = {}, threshold = DEFAULTS.threshold } = fields;
  const { filter, dictionaries = [], maxEncoderBytes = DEFAULT_MAX_ENCODER_BYTES } = fields;
  const chosen = checkObject(levels, "levels", ENCODINGS), usual = DEFAULTS.levels;
  const { zstd = usual.zstd, gzip = usual.gzip, deflate = usual.deflate, br = usual.br } = chosen;
  if (filter !== undefined && typeof filter !== "function") {
    throw new TypeError("filter must be a function");
  }
  const arrays = checkArray(dictionaries, "dictionaries");
  for (const bytes of arrays) toBytes(bytes, "Each of dictionaries");
  return {
    encodings: readEncodings(fields.encodings),
    levels: {
      zstd: checkInteger(zstd, "levels.zstd", 1, 19),
      gzip: checkInteger(gzip, "levels.gzip", 0, 12),
      deflate: checkInteger(deflate, "levels.deflate", 0, 12),
      br: checkInteger(br, "levels.br", 0, 11),
    },
    threshold: checkLimit(threshold, "threshold"),
    filter: filter as Policy<Incoming, Outgoing>["filter"],
    dictionaries: arrays as Bytes[],
    cache: readCache(fields.cache),
    maxEncoderBytes: checkLimit(maxEncoderBytes, "maxEncoderBytes"),
    precompressed: readPrecompressed(fields.precompressed, fields.cache),
  };
}
