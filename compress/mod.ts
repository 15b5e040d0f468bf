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
 * | Decompress an unknown format | {@link auto} |
 *
 * @module
 */
export * as auto from "./auto/mod.ts";
// Each namespace has its complete page as an entry point. The tag keeps a second, partial copy of it
// out of this page of the reference, and does nothing else: the names are public.
/** @internal */
export * as brotli from "./brotli/mod.ts";
/** @internal */
export * as deflateRaw from "./deflate-raw/mod.ts";
/** @internal */
export * as gzip from "./gzip/mod.ts";
/** @internal */
export * as xz from "./xz/mod.ts";
/** @internal */
export * as lzma from "./lzma/mod.ts";
/** @internal */
export * as lzma2 from "./lzma2/mod.ts";
/** @internal */
export * as zlib from "./zlib/mod.ts";
/** @internal */
export * as zstd from "./zstd/mod.ts";
export { detectFormat, type Format } from "./core/detect.ts";
export { CompressError, type CompressErrorCode } from "./error.ts";
export { Adler32, Crc32 } from "./flate/checksums.ts";
export type { DictionaryOptions, LevelOptions } from "./flate/options.ts";
export { XxHash64 } from "./zstd/xxhash64.ts";
export type { WindowOptions } from "./core/window/limits.ts";
export type * from "./types.ts";
export type { Borrowed, Bytes, Data } from "../internal/bytes.ts";
