/**
 * Compression: one set of functions for every format, on bytes, readers and writers, and streams.
 *
 * ```ts
 * import { gzip } from "@keelson/std/compress";
 *
 * const packed = gzip.compress("hello", { level: 6 });
 * const bytes = gzip.decompress(packed, { maxOutputLength: 1 << 20 });
 * console.log(new TextDecoder().decode(bytes)); // hello
 * ```
 *
 * Each format is a namespace here, and an entry point of its own. For a server's responses, see
 * {@linkcode [compress/http]}.
 *
 * | to | use |
 * | --- | --- |
 * | Compress and decompress | {@linkcode [compress/gzip] gzip}, {@linkcode [compress/zstd] zstd}, {@linkcode [compress/brotli] brotli}, {@linkcode [compress/zlib] zlib}, {@linkcode [compress/deflate-raw] deflateRaw} |
 * | Only decompress | {@linkcode [compress/xz] xz}, {@linkcode [compress/lzma] lzma}, {@linkcode [compress/lzma2] lzma2} |
 * | Decompress an unknown format | {@linkcode auto} |
 *
 * @module
 */
export * as auto from "./auto/mod.ts";
// The tag only keeps a second, partial copy of each namespace out of the reference.
/**
 * Public, and documented as the entry point `compress/brotli`.
 * @internal
 */
export * as brotli from "./brotli/mod.ts";
/**
 * Public, and documented as the entry point `compress/deflate-raw`.
 * @internal
 */
export * as deflateRaw from "./deflate-raw/mod.ts";
/**
 * Public, and documented as the entry point `compress/gzip`.
 * @internal
 */
export * as gzip from "./gzip/mod.ts";
/**
 * Public, and documented as the entry point `compress/xz`.
 * @internal
 */
export * as xz from "./xz/mod.ts";
/**
 * Public, and documented as the entry point `compress/lzma`.
 * @internal
 */
export * as lzma from "./lzma/mod.ts";
/**
 * Public, and documented as the entry point `compress/lzma2`.
 * @internal
 */
export * as lzma2 from "./lzma2/mod.ts";
/**
 * Public, and documented as the entry point `compress/zlib`.
 * @internal
 */
export * as zlib from "./zlib/mod.ts";
/**
 * Public, and documented as the entry point `compress/zstd`.
 * @internal
 */
export * as zstd from "./zstd/mod.ts";
export { detectFormat, type Format } from "./core/detect.ts";
export { CompressError, type CompressErrorCode } from "./error.ts";
export { Adler32, Crc32 } from "./flate/checksums.ts";
export type { DictionaryOptions, LevelOptions } from "./flate/options.ts";
export { XxHash64 } from "./zstd/xxhash64.ts";
export type { WindowOptions } from "./core/window/limits.ts";
export type * from "./types.ts";
export type { Borrowed, Bytes, Data } from "../internal/bytes.ts";
