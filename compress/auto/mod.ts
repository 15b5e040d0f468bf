/**
 * Decompresses whatever `detectFormat` recognises: gzip, zlib, zstd, xz or `.lzma`. Anything else
 * is `BadHeader`.
 *
 * ```ts
 * import { auto, gzip } from "@keelson/std/compress";
 *
 * const packed = gzip.compress("hello");
 * const bytes = auto.decompress(packed, { maxOutputLength: 1 << 20 });
 * console.log(new TextDecoder().decode(bytes)); // hello
 * ```
 *
 * @module
 */
import type { Bytes } from "../../internal/bytes.ts";
import type { AsyncReader, BufferOptions, Reader } from "../../io/mod.ts";
import * as decode from "../core/decode.ts";
import { toSalvaged } from "../core/salvage.ts";
import type * as Types from "../types.ts";
import type { WindowOptions } from "../core/window/limits.ts";
import { createDecoding } from "./codec.ts";

export { CompressError } from "../error.ts";

/**
 * The options of every way to decompress. Each holds for the formats that have it.
 *
 * It also has {@link [compress].CommonDecompressOptions maxOutputLength and trailing}, and
 * {@linkcode [compress].WindowOptions maxWindowSize}.
 */
export interface DecompressOptions extends Types.CommonDecompressOptions, WindowOptions {
  /** Whether to check the checksums of gzip, zlib and zstd. The default is `true`. */
  verifyChecksum?: boolean | undefined;
}

/**
 * Decompresses bytes. `maxOutputLength` is required, since a small input can unpack to gigabytes:
 * more output than that throws a `CompressError`, as bad data does.
 *
 * The format is told as soon as the first bytes allow, and the whole input must be of it. Anything
 * else is `BadHeader`: Brotli, raw deflate, plain data, and an input that is too short to
 * recognise.
 *
 * @example
 * ```ts
 * import { auto, gzip } from "@keelson/std/compress";
 *
 * const packed = gzip.compress("hello");
 * const bytes = auto.decompress(packed, { maxOutputLength: 1 << 20 });
 * console.log(new TextDecoder().decode(bytes)); // hello
 * ```
 */
export function decompress(
  bytes: Bytes,
  options: DecompressOptions & Types.OutputLimit,
): Uint8Array<ArrayBuffer> {
  return decode.toOwned(createDecoding(), bytes, options);
}

/**
 * A reader of what `reader` decompresses to. The format is detected at the first read.
 *
 * @example
 * ```ts
 * import { auto, gzip } from "@keelson/std/compress";
 * import { Reader } from "@keelson/std/io";
 *
 * const packed = gzip.compress("hello");
 * const reader = auto.decompressor(Reader.from(packed));
 * for (const line of reader.lines()) console.log(line); // hello
 * ```
 */
export function decompressor<R extends Reader | AsyncReader>(
  reader: R,
  options?: DecompressOptions & BufferOptions,
): Types.DecompressorFor<R> {
  return decode.toReader(createDecoding(), reader, options);
}

/**
 * Decompresses in a `pipeThrough`, only as fast as the output is read.
 *
 * @example
 * ```ts
 * import { auto, gzip } from "@keelson/std/compress";
 *
 * const packed = gzip.compress("hello");
 * const stream = new Blob([packed]).stream()
 *   .pipeThrough(auto.decompressStream({ maxOutputLength: 1 << 20 }));
 * console.log(await new Response(stream).text()); // hello
 * ```
 */
export function decompressStream(options?: DecompressOptions): Types.CodecStream<Bytes> {
  return decode.toStream(createDecoding(), options);
}

/**
 * Recovers what it can of damaged or cut-off data: all that decodes before the first fault, and
 * that fault. Bad data does not make it throw.
 *
 * @example
 * ```ts
 * import { auto, gzip } from "@keelson/std/compress";
 *
 * const packed = gzip.compress("hello");
 * const cutOff = packed.subarray(0, -1);
 * const { data, error } = auto.salvage(cutOff, { maxOutputLength: 1 << 20 });
 * console.log(new TextDecoder().decode(data)); // hello
 * console.log(error?.code); // UnexpectedEnd
 * ```
 */
export function salvage(
  bytes: Bytes,
  options: DecompressOptions & Types.OutputLimit,
): Types.Salvaged {
  return toSalvaged(createDecoding(), bytes, options);
}
