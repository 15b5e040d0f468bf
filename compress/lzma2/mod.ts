/**
 * Raw LZMA2, as inside xz and 7z. It has no header and no checksum.
 * It can be decoded, not written.
 *
 * It reads every kind of chunk, as `xz --format=raw` writes them.
 *
 * ```ts
 * import * as lzma2 from "@keelson/std/compress/lzma2";
 *
 * // "hello", compressed by the xz program
 * const text = "AQAEaGVsbG8A";
 * const packed = Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
 * const bytes = lzma2.decompress(packed, { dictionarySize: 4096, maxOutputLength: 1 << 20 });
 * console.log(new TextDecoder().decode(bytes)); // hello
 * ```
 *
 * @module
 */
import type { Bytes } from "../../internal/bytes.ts";
import type { AsyncReader, BufferOptions, Reader } from "../../io/mod.ts";
import * as decode from "../core/decode.ts";
import { toDecompressSession } from "../core/decompress_session.ts";
import { toSalvaged } from "../core/salvage.ts";
import type * as Types from "../types.ts";
import type { WindowOptions } from "../core/window/limits.ts";
import { decoding } from "./codec.ts";

export { CompressError } from "../error.ts";

/**
 * The options of every way to decompress.
 *
 * It also has {@link [compress].CommonDecompressOptions maxOutputLength and trailing}, and
 * {@linkcode [compress].WindowOptions maxWindowSize}.
 */
export interface DecompressOptions extends Types.CommonDecompressOptions, WindowOptions {
  /** The size of the window that the data was made with. */
  dictionarySize: number;
}

/**
 * Decompresses bytes. `maxOutputLength` is required, since a small input can unpack to gigabytes:
 * more output than that throws a `CompressError`, as bad data does.
 *
 * @example
 * ```ts
 * import * as lzma2 from "@keelson/std/compress/lzma2";
 *
 * // "hello", compressed by the xz program
 * const text = "AQAEaGVsbG8A";
 * const packed = Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
 * const bytes = lzma2.decompress(packed, { dictionarySize: 4096, maxOutputLength: 1 << 20 });
 * console.log(new TextDecoder().decode(bytes)); // hello
 * ```
 */
export function decompress(
  bytes: Bytes,
  options: DecompressOptions & Types.OutputLimit,
): Uint8Array<ArrayBuffer> {
  return decode.toOwned(decoding, bytes, options);
}

/**
 * A reader of what `reader` decompresses to. The format has no checksum.
 *
 * @example
 * ```ts
 * import * as lzma2 from "@keelson/std/compress/lzma2";
 * import { Reader } from "@keelson/std/io";
 *
 * // "hello", compressed by the xz program
 * const text = "AQAEaGVsbG8A";
 * const packed = Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
 * const reader = lzma2.decompressor(Reader.from(packed), { dictionarySize: 4096 });
 * for (const line of reader.lines()) console.log(line); // hello
 * ```
 */
export function decompressor<R extends Reader | AsyncReader>(
  reader: R,
  options: DecompressOptions & BufferOptions,
): Types.DecompressorFor<R> {
  return decode.toReader(decoding, reader, options);
}

/**
 * Decompresses in a `pipeThrough`, only as fast as the output is read.
 *
 * @example
 * ```ts
 * import * as lzma2 from "@keelson/std/compress/lzma2";
 *
 * // "hello", compressed by the xz program
 * const text = "AQAEaGVsbG8A";
 * const packed = Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
 * const options = { dictionarySize: 4096, maxOutputLength: 1 << 20 };
 * const stream = new Blob([packed]).stream().pipeThrough(lzma2.decompressStream(options));
 * console.log(await new Response(stream).text()); // hello
 * ```
 */
export function decompressStream(options: DecompressOptions): Types.CodecStream<Bytes> {
  return decode.toStream(decoding, options);
}

/**
 * Decompresses one stream that arrives in messages, synchronously. `maxOutputLength` limits each
 * `push`.
 *
 * @example
 * ```ts
 * import * as lzma2 from "@keelson/std/compress/lzma2";
 *
 * // "hello", compressed by the xz program
 * const text = "AQAEaGVsbG8A";
 * const packed = Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
 * const session = lzma2.decompressSession({ dictionarySize: 4096, maxOutputLength: 1 << 20 });
 * console.log(new TextDecoder().decode(session.push(packed))); // hello
 * session.finish(); // throws if the data was cut off
 * ```
 */
export function decompressSession(
  options: DecompressOptions & Types.OutputLimit,
): Types.DecompressSession {
  return toDecompressSession(decoding, options);
}

/**
 * Recovers what it can of damaged or cut-off data: all that decodes before the first fault, and
 * that fault. Bad data does not make it throw.
 *
 * @example
 * ```ts
 * import * as lzma2 from "@keelson/std/compress/lzma2";
 *
 * // "hello", compressed by the xz program
 * const text = "AQAEaGVsbG8A";
 * const packed = Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
 * const cutOff = packed.subarray(0, -1);
 * const options = { dictionarySize: 4096, maxOutputLength: 1 << 20 };
 * const { data, error } = lzma2.salvage(cutOff, options);
 * console.log(new TextDecoder().decode(data)); // hello
 * console.log(error?.code); // UnexpectedEnd
 * ```
 */
export function salvage(
  bytes: Bytes,
  options: DecompressOptions & Types.OutputLimit,
): Types.Salvaged {
  return toSalvaged(decoding, bytes, options);
}
