/**
 * zlib (RFC 1950): deflate with a checksum, as in PNG, git and HTTP's `deflate` coding.
 *
 * ```ts
 * import * as zlib from "@keelson/std/compress/zlib";
 *
 * const packed = zlib.compress("hello");
 * const bytes = zlib.decompress(packed, { maxOutputLength: 1 << 20 });
 * console.log(new TextDecoder().decode(bytes)); // hello
 * ```
 *
 * @module
 */
import type { Bytes, Data } from "../../internal/bytes.ts";
import type { AsyncReader, AsyncWriter, BufferOptions, Reader, Writer } from "../../io/mod.ts";
import * as decode from "../core/decode.ts";
import { toCompressSession } from "../core/compress_session.ts";
import { toDecompressSession } from "../core/decompress_session.ts";
import * as encode from "../core/encode.ts";
import { toSalvaged } from "../core/salvage.ts";
import type * as Types from "../types.ts";
import type { DictionaryOptions, LevelOptions } from "../flate/options.ts";
import { decoding, encoding } from "./codec.ts";

export { CompressError } from "../error.ts";

/**
 * The options of every way to compress.
 *
 * It also has {@link [compress].LevelOptions level, strategy and windowLog}, and
 * {@linkcode [compress].DictionaryOptions dictionary}.
 */
export interface CompressOptions extends LevelOptions, DictionaryOptions {}

/**
 * The options of every way to decompress.
 *
 * It also has {@link [compress].CommonDecompressOptions maxOutputLength and trailing}, and
 * {@linkcode [compress].DictionaryOptions dictionary}.
 */
export interface DecompressOptions extends Types.CommonDecompressOptions, DictionaryOptions {
  /** With `false`, a wrong checksum is no error. The default is `true`. */
  verifyChecksum?: boolean | undefined;
}

/**
 * Compresses bytes, or a string as UTF-8.
 *
 * @example
 * ```ts
 * import * as zlib from "@keelson/std/compress/zlib";
 *
 * const packed = zlib.compress("hello ".repeat(1000), { level: 9 });
 * console.log(`6000 bytes became ${packed.length}`); // 6000 bytes became 40
 * ```
 */
export function compress(data: Data, options?: CompressOptions): Uint8Array<ArrayBuffer> {
  return encode.toOwned(encoding, data, options);
}

/**
 * A writer that compresses into `writer`. End with `finish()`.
 *
 * @example
 * ```ts
 * import * as zlib from "@keelson/std/compress/zlib";
 * import { Writer } from "@keelson/std/io";
 *
 * const output = Writer.allocating();
 * const compressor = zlib.compressor(output);
 * compressor.write("hello, ");
 * compressor.write("world");
 * compressor.finish();
 *
 * const bytes = zlib.decompress(output.toBytes(), { maxOutputLength: 1 << 20 });
 * console.log(new TextDecoder().decode(bytes)); // hello, world
 * ```
 */
export function compressor<W extends Writer | AsyncWriter>(
  writer: W,
  options?: CompressOptions,
): Types.CompressorFor<W> {
  return encode.toWriter(encoding, writer, options);
}

/**
 * Compresses in a `pipeThrough`.
 *
 * @example
 * ```ts
 * import * as zlib from "@keelson/std/compress/zlib";
 *
 * const stream = new Blob(["hello ".repeat(1000)]).stream()
 *   .pipeThrough(zlib.compressStream());
 * const packed = await new Response(stream).arrayBuffer();
 * console.log(`6000 bytes became ${packed.byteLength}`); // 6000 bytes became 41
 * ```
 */
export function compressStream(
  options?: CompressOptions & Types.FlushOptions,
): Types.CodecStream<Data> {
  return encode.toStream(encoding, options);
}

/**
 * Compresses one stream a message at a time, synchronously, as for a WebSocket. The receiver can
 * decode each message at once, and later ones can refer to earlier ones. The output of each `push`
 * ends in `00 00 ff ff`.
 *
 * @example
 * ```ts
 * import * as zlib from "@keelson/std/compress/zlib";
 *
 * const session = zlib.compressSession();
 * const message = '{"type":"price","symbol":"ACME","currency":"EUR","value":42}';
 * const first = session.push(message);
 * const second = session.push(message); // refers to the first
 * console.log(second.length < first.length); // true
 * ```
 */
export function compressSession(options?: CompressOptions): Types.CompressSession {
  return toCompressSession(encoding, options);
}

/**
 * Decompresses bytes. `maxOutputLength` is required, since a small input can unpack to gigabytes:
 * more output than that throws a `CompressError`, as bad data does.
 *
 * @example
 * ```ts
 * import * as zlib from "@keelson/std/compress/zlib";
 *
 * const packed = zlib.compress("hello");
 * const bytes = zlib.decompress(packed, { maxOutputLength: 1 << 20 });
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
 * import * as zlib from "@keelson/std/compress/zlib";
 * import { Reader } from "@keelson/std/io";
 *
 * const packed = zlib.compress("hello");
 * const reader = zlib.decompressor(Reader.from(packed));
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
 * import * as zlib from "@keelson/std/compress/zlib";
 *
 * const packed = zlib.compress("hello");
 * const stream = new Blob([packed]).stream()
 *   .pipeThrough(zlib.decompressStream({ maxOutputLength: 1 << 20 }));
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
 * import * as zlib from "@keelson/std/compress/zlib";
 *
 * const sender = zlib.compressSession();
 * const receiver = zlib.decompressSession({ maxOutputLength: 1 << 20 });
 * const decoder = new TextDecoder();
 * console.log(decoder.decode(receiver.push(sender.push("one")))); // one
 * console.log(decoder.decode(receiver.push(sender.push("two")))); // two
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
 * import * as zlib from "@keelson/std/compress/zlib";
 *
 * const packed = zlib.compress("hello");
 * const cutOff = packed.subarray(0, -1);
 * const { data, error } = zlib.salvage(cutOff, { maxOutputLength: 1 << 20 });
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
