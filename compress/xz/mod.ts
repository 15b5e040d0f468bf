/**
 * The xz format: several blocks and streams, every check and every filter. It can be decoded, not
 * written.
 *
 * The checks are CRC-32, CRC-64, SHA-256 or none. They, the index and the footer are always
 * verified. The filters, in any chain, are delta and the branch filters for x86, ARM, ARM-Thumb,
 * ARM64, PowerPC, SPARC, IA-64 and RISC-V, with their start offsets. Zero bytes in groups of four
 * may follow each stream, and are consumed even with `trailing: "ignore"`.
 *
 * ```ts
 * import * as xz from "@keelson/std/compress/xz";
 *
 * // "hello", compressed by the xz program
 * const text = "/Td6WFoAAAFpIt42AgAhARYAAAB0L+WjAQAEaGVsbG8AAAAAhqYQNgABGQW86OzLkEKZDQEAAAAAAVla";
 * const packed = Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
 * const bytes = xz.decompress(packed, { maxOutputLength: 1 << 20 });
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
export interface DecompressOptions extends Types.CommonDecompressOptions, WindowOptions {}

/**
 * Decompresses bytes. `maxOutputLength` is required, since a small input can unpack to gigabytes:
 * more output than that throws a `CompressError`, as bad data does.
 *
 * @example
 * ```ts
 * import * as xz from "@keelson/std/compress/xz";
 *
 * // "hello", compressed by the xz program
 * const text = "/Td6WFoAAAFpIt42AgAhARYAAAB0L+WjAQAEaGVsbG8AAAAAhqYQNgABGQW86OzLkEKZDQEAAAAAAVla";
 * const packed = Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
 * const bytes = xz.decompress(packed, { maxOutputLength: 1 << 20 });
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
 * A reader of what `reader` decompresses to. The data is verified once it is read to its end.
 *
 * @example
 * ```ts
 * import * as xz from "@keelson/std/compress/xz";
 * import { Reader } from "@keelson/std/io";
 *
 * // "hello", compressed by the xz program
 * const text = "/Td6WFoAAAFpIt42AgAhARYAAAB0L+WjAQAEaGVsbG8AAAAAhqYQNgABGQW86OzLkEKZDQEAAAAAAVla";
 * const packed = Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
 * const reader = xz.decompressor(Reader.from(packed));
 * for (const line of reader.lines()) console.log(line); // hello
 * ```
 */
export function decompressor<R extends Reader | AsyncReader>(
  reader: R,
  options?: DecompressOptions & BufferOptions,
): Types.DecompressorFor<R> {
  return decode.toReader(decoding, reader, options);
}

/**
 * Decompresses in a `pipeThrough`, only as fast as the output is read.
 *
 * @example
 * ```ts
 * import * as xz from "@keelson/std/compress/xz";
 *
 * // "hello", compressed by the xz program
 * const text = "/Td6WFoAAAFpIt42AgAhARYAAAB0L+WjAQAEaGVsbG8AAAAAhqYQNgABGQW86OzLkEKZDQEAAAAAAVla";
 * const packed = Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
 * const stream = new Blob([packed]).stream()
 *   .pipeThrough(xz.decompressStream({ maxOutputLength: 1 << 20 }));
 * console.log(await new Response(stream).text()); // hello
 * ```
 */
export function decompressStream(options?: DecompressOptions): Types.CodecStream<Bytes> {
  return decode.toStream(decoding, options);
}

/**
 * Decompresses one stream that arrives in messages, synchronously. `maxOutputLength` limits each
 * `push`.
 *
 * @example
 * ```ts
 * import * as xz from "@keelson/std/compress/xz";
 *
 * // "hello", compressed by the xz program
 * const text = "/Td6WFoAAAFpIt42AgAhARYAAAB0L+WjAQAEaGVsbG8AAAAAhqYQNgABGQW86OzLkEKZDQEAAAAAAVla";
 * const packed = Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
 * const session = xz.decompressSession({ maxOutputLength: 1 << 20 });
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
 * import * as xz from "@keelson/std/compress/xz";
 *
 * // "hello", compressed by the xz program
 * const text = "/Td6WFoAAAFpIt42AgAhARYAAAB0L+WjAQAEaGVsbG8AAAAAhqYQNgABGQW86OzLkEKZDQEAAAAAAVla";
 * const packed = Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
 * const cutOff = packed.subarray(0, -1);
 * const { data, error } = xz.salvage(cutOff, { maxOutputLength: 1 << 20 });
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
