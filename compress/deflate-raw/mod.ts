/**
 * Raw deflate (RFC 1951), as in zip files. It has no checksum.
 *
 * ```ts
 * import * as deflateRaw from "@keelson/std/compress/deflate-raw";
 *
 * const packed = deflateRaw.compress("hello");
 * const bytes = deflateRaw.decompress(packed, { maxOutputLength: 1 << 20 });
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
  /**
   * Whether what follows a final block is a further stream, which may refer to those before it, as
   * in WebSocket's `permessage-deflate`. The default is `false`.
   */
  multiStream?: boolean | undefined;
}

/**
 * Compresses bytes, or a string as UTF-8.
 *
 * @example
 * ```ts
 * import * as deflateRaw from "@keelson/std/compress/deflate-raw";
 *
 * const packed = deflateRaw.compress("hello ".repeat(1000), { level: 9 });
 * console.log(`6000 bytes became ${packed.length}`); // 6000 bytes became 34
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
 * import * as deflateRaw from "@keelson/std/compress/deflate-raw";
 * import { Writer } from "@keelson/std/io";
 *
 * const output = Writer.allocating();
 * const compressor = deflateRaw.compressor(output);
 * compressor.write("hello, ");
 * compressor.write("world");
 * compressor.finish();
 *
 * const bytes = deflateRaw.decompress(output.toBytes(), { maxOutputLength: 1 << 20 });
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
 * import * as deflateRaw from "@keelson/std/compress/deflate-raw";
 *
 * const stream = new Blob(["hello ".repeat(1000)]).stream()
 *   .pipeThrough(deflateRaw.compressStream());
 * const packed = await new Response(stream).arrayBuffer();
 * console.log(`6000 bytes became ${packed.byteLength}`); // 6000 bytes became 35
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
 * import * as deflateRaw from "@keelson/std/compress/deflate-raw";
 *
 * const session = deflateRaw.compressSession();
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
 * import * as deflateRaw from "@keelson/std/compress/deflate-raw";
 *
 * const packed = deflateRaw.compress("hello");
 * const bytes = deflateRaw.decompress(packed, { maxOutputLength: 1 << 20 });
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
 * import * as deflateRaw from "@keelson/std/compress/deflate-raw";
 * import { Reader } from "@keelson/std/io";
 *
 * const packed = deflateRaw.compress("hello");
 * const reader = deflateRaw.decompressor(Reader.from(packed));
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
 * import * as deflateRaw from "@keelson/std/compress/deflate-raw";
 *
 * const packed = deflateRaw.compress("hello");
 * const stream = new Blob([packed]).stream()
 *   .pipeThrough(deflateRaw.decompressStream({ maxOutputLength: 1 << 20 }));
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
 * import * as deflateRaw from "@keelson/std/compress/deflate-raw";
 *
 * const sender = deflateRaw.compressSession();
 * const receiver = deflateRaw.decompressSession({ maxOutputLength: 1 << 20 });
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
 * import * as deflateRaw from "@keelson/std/compress/deflate-raw";
 *
 * const cutOff = deflateRaw.compressSession().push("hello"); // never finished
 * const { data, error } = deflateRaw.salvage(cutOff, { maxOutputLength: 1 << 20 });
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
