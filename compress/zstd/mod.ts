/**
 * Zstandard (RFC 8878), with dictionaries.
 *
 * The data is one or more frames, which are decoded and joined. Skippable frames, which hold an
 * application's own data, are passed over.
 *
 * ```ts
 * import * as zstd from "@keelson/std/compress/zstd";
 *
 * const packed = zstd.compress("hello");
 * const bytes = zstd.decompress(packed, { maxOutputLength: 1 << 20 });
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
import { toBytes } from "../../internal/bytes.ts";
import { checkOptions } from "../../internal/options.ts";
import { ReadBuffer } from "../../io/read/buffer.ts";
import type { WindowOptions } from "../core/window/limits.ts";
import type { Dictionary } from "./dictionary.ts";
import { type FrameHeader, takeFrameHeader } from "./frame.ts";
import { decoding, encoding, frameDecoding } from "./codec.ts";

export { CompressError } from "../error.ts";
export { Dictionary } from "./dictionary.ts";
export type { FrameHeader, SkippableHeader, ZstandardHeader } from "./frame.ts";

/** The options of every way to compress. */
export interface CompressOptions {
  /**
   * From 1, the fastest, to 19. The default is 3. Levels 13 and up are many times slower.
   *
   * Levels 1 and 2 try one earlier position for a match, 3 and 4 try two hash tables, and 5 to 12
   * follow a chain of positions, further at each level. 13 to 19 parse optimally, except with a
   * dictionary of over 256 KiB, where they follow that chain too.
   */
  level?: number | undefined;
  /** Whether the frame ends with a checksum. The default is `true`. */
  checksum?: boolean | undefined;
  /**
   * Matches reach back 2^`windowLog` bytes: 10 to 29. Browsers refuse over 23, and the default is
   * over 23 only with a dictionary of over 4 MiB.
   */
  windowLog?: number | undefined;
  /** The receiver needs the same one. */
  dictionary?: Dictionary | undefined;
}

/**
 * The options of every way to decompress.
 *
 * It also has {@link [compress].CommonDecompressOptions maxOutputLength and trailing}, and
 * {@linkcode [compress].WindowOptions maxWindowSize}.
 */
export interface DecompressOptions extends Types.CommonDecompressOptions, WindowOptions {
  /** Whether to check a frame's checksum, if it has one. The default is `true`. */
  verifyChecksum?: boolean | undefined;
  /** The dictionary that the data was compressed with. */
  dictionary?: Dictionary | undefined;
}

/**
 * Compresses bytes, or a string as UTF-8.
 *
 * @example
 * ```ts
 * import * as zstd from "@keelson/std/compress/zstd";
 *
 * const packed = zstd.compress("hello ".repeat(1000), { level: 9 });
 * console.log(`6000 bytes became ${packed.length}`); // 6000 bytes became 28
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
 * import * as zstd from "@keelson/std/compress/zstd";
 * import { Writer } from "@keelson/std/io";
 *
 * const output = Writer.allocating();
 * const compressor = zstd.compressor(output);
 * compressor.write("hello, ");
 * compressor.write("world");
 * compressor.finish();
 *
 * const bytes = zstd.decompress(output.toBytes(), { maxOutputLength: 1 << 20 });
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
 * import * as zstd from "@keelson/std/compress/zstd";
 *
 * const stream = new Blob(["hello ".repeat(1000)]).stream()
 *   .pipeThrough(zstd.compressStream());
 * const packed = await new Response(stream).arrayBuffer();
 * console.log(`6000 bytes became ${packed.byteLength}`); // 6000 bytes became 28
 * ```
 */
export function compressStream(
  options?: CompressOptions & Types.FlushOptions,
): Types.CodecStream<Data> {
  return encode.toStream(encoding, options);
}

/**
 * Compresses one stream a message at a time, synchronously, as for a WebSocket. The receiver can
 * decode each message at once, and later ones can refer to earlier ones.
 *
 * @example
 * ```ts
 * import * as zstd from "@keelson/std/compress/zstd";
 *
 * const session = zstd.compressSession();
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
 * import * as zstd from "@keelson/std/compress/zstd";
 *
 * const packed = zstd.compress("hello");
 * const bytes = zstd.decompress(packed, { maxOutputLength: 1 << 20 });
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
 * import * as zstd from "@keelson/std/compress/zstd";
 * import { Reader } from "@keelson/std/io";
 *
 * const packed = zstd.compress("hello");
 * const reader = zstd.decompressor(Reader.from(packed));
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
 * import * as zstd from "@keelson/std/compress/zstd";
 *
 * const packed = zstd.compress("hello");
 * const stream = new Blob([packed]).stream()
 *   .pipeThrough(zstd.decompressStream({ maxOutputLength: 1 << 20 }));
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
 * import * as zstd from "@keelson/std/compress/zstd";
 *
 * const sender = zstd.compressSession();
 * const receiver = zstd.decompressSession({ maxOutputLength: 1 << 20 });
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
 * import * as zstd from "@keelson/std/compress/zstd";
 *
 * const packed = zstd.compress("hello");
 * const cutOff = packed.subarray(0, -1);
 * const { data, error } = zstd.salvage(cutOff, { maxOutputLength: 1 << 20 });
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

/**
 * Decompresses the first frame alone, and tells its length. A skippable frame has no data.
 *
 * @example
 * ```ts
 * import * as zstd from "@keelson/std/compress/zstd";
 *
 * const input = Uint8Array.of(...zstd.compress("hello"), 1, 2, 3);
 * const { data, bytesRead } = zstd.decompressFrame(input, { maxOutputLength: 1 << 20 });
 * console.log(new TextDecoder().decode(data)); // hello
 * console.log(input.subarray(bytesRead)); // Uint8Array(3) [ 1, 2, 3 ]
 * ```
 */
export function decompressFrame(
  bytes: Bytes,
  options: Omit<DecompressOptions, "trailing"> & Types.OutputLimit,
): { data: Uint8Array<ArrayBuffer>; bytesRead: number } {
  const input = ReadBuffer.over(toBytes(bytes, "bytes"));
  const fields = checkOptions(options, ["maxOutputLength", ...frameDecoding.options]);
  const data = decode.decodeAll(frameDecoding, input, { ...fields, trailing: "ignore" });
  return { data, bytesRead: input.position };
}

/**
 * The header of the first frame. `bytes` need hold no more than that: at most 18 bytes.
 *
 * @example
 * ```ts
 * import * as zstd from "@keelson/std/compress/zstd";
 *
 * const header = zstd.readFrameHeader(zstd.compress("hello"));
 * if (header.kind === "zstandard") console.log(header.contentSize); // 5
 * ```
 */
export function readFrameHeader(bytes: Bytes): FrameHeader {
  return decode.parseNow("zstd", bytes, takeFrameHeader);
}
