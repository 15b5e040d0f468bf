/** The types that every format shares. */
import type { Bytes, Data } from "../internal/bytes.ts";
import type { AsyncReader } from "../io/read/async_reader.ts";
import type { AsyncWriter } from "../io/write/async_writer.ts";
import type { Reader } from "../io/read/reader.ts";
import type { Writer } from "../io/write/writer.ts";
import type { CompressError } from "./error.ts";

/** The options of every way to decompress. */
export interface CommonDecompressOptions {
  /**
   * Decoding stops with `OutputTooLarge` once the output would exceed this many bytes. Readers and
   * streams have no limit by default.
   */
  maxOutputLength?: number | undefined;
  /**
   * What bytes after the compressed data mean. The default is `"error"`.
   *
   * With `"ignore"`, a stream's readable side ends where the data does. A piped source that then
   * sends over four more chunks, or 64 KiB, is cancelled, and its `pipeTo` rejects with
   * `TrailingData`; one that goes silent stays open. What you write through `getWriter()` is
   * dropped. Closing an async decompressor closes its reader, unless it has reached its end with
   * `"ignore"`.
   *
   * After a gzip member, a zstd frame or an xz stream, the decoder always waits for the next byte,
   * to see whether another follows. Trailing bytes that begin the format's signature, such as the
   * one byte `1f` after gzip, are taken for a part that is cut off: that is `UnexpectedEnd`, and
   * `salvage` gives all of the data. To stop after one part, use gzip's `multiMember: false` or
   * `zstd.decompressFrame`.
   */
  trailing?: "error" | "ignore" | undefined;
}

/** The option that `decompress` requires, since it holds all of the output. */
export interface OutputLimit {
  /** The most bytes to produce. `Infinity` waives the limit. */
  maxOutputLength: number;
}

/** What `salvage` gives. */
export interface Salvaged {
  /**
   * All that decodes before the first fault, or the first `maxOutputLength` bytes. If the input is
   * only cut off, it is exactly the start of the original. Where bytes were changed, a decoder may
   * notice late, so it can be wrong from the damage on.
   *
   * zstd gives a compressed block, of up to 128 KiB, whole or not at all, since it is decoded from
   * its end. An xz branch filter loses up to 15 bytes that wait for the rest of their instruction.
   */
  data: Uint8Array<ArrayBuffer>;
  /** What `decompress` would have thrown, or `undefined` if the data is whole. */
  error: CompressError | undefined;
}

/** The option that `compressStream` adds. */
export interface FlushOptions {
  /** With `"chunk"`, the receiver can decode each chunk as soon as it is written. */
  flush?: "chunk" | undefined;
}

/**
 * A {@linkcode [io].Writer Writer} that compresses. After `flush`, which costs a few bytes, the
 * receiver can decode all that was written.
 */
export interface Compressor extends Writer {
  /** Ends the compressed data, and flushes the underlying writer. */
  finish(): void;
}

/**
 * An {@linkcode [io].AsyncWriter AsyncWriter} that compresses. `close` finishes, and also closes
 * the underlying writer; `abort` aborts it.
 *
 * **`await using` calls `close` even when the block throws**, so what was written until then
 * becomes a complete, valid file. To prevent that, catch the error and call `abort`.
 */
export interface AsyncCompressor extends AsyncWriter {
  /** Ends the compressed data, and flushes the underlying writer, which stays open. */
  finish(): Promise<void>;
}

/** The compressor over a writer of type `W`. */
export type CompressorFor<W> = W extends AsyncWriter ? AsyncCompressor : Compressor;

/** The decompressor over a reader of type `R`. */
export type DecompressorFor<R> = R extends AsyncReader ? AsyncReader : Reader;

/**
 * A pair of streams for `pipeThrough`. It works only as fast as it is read, and gives its output in
 * bounded chunks. An error, an abort or a cancellation on one side reaches the other. If the source
 * of a pipe fails, all that it had delivered is decoded first.
 */
export interface CodecStream<In extends Data> {
  /** The output. Each chunk is a new array, which you may keep. */
  readonly readable: ReadableStream<Uint8Array<ArrayBuffer>>;
  /**
   * The input. When decompressing, `close` and `pipeTo` reject on bad data with the same error as
   * the reads. To find out, closing decodes up to 1 MiB ahead of the reader, and then keeps pace
   * with it.
   *
   * You may write one chunk, await `close()`, and only then read; with more chunks, read while you
   * write. So that this never hangs, closing resolves without a verdict if over 1 MiB of output is
   * left and nobody takes it: reading has not begun, has paused for a second, or is cancelled.
   * `readable` still reports any fault that it reaches.
   */
  readonly writable: WritableStream<In>;
}

/** One compressed stream that is sent in messages. One that is dropped needs no cleanup. */
export interface CompressSession {
  /** Gives bytes from which the receiver, with all that came before, can decode all of `data`. */
  push(data: Data): Uint8Array<ArrayBuffer>;
  /** Gives the end of the compressed data. After it, `push` is a `TypeError`. */
  finish(): Uint8Array<ArrayBuffer>;
}

/**
 * One compressed stream that is received in messages. Once a call has thrown a `CompressError`,
 * every later one throws it again. A session that is dropped needs no cleanup.
 *
 * Further gzip members, zstd frames and xz streams are decoded as they come. Other bytes after the
 * end are `TrailingData`, or with `trailing: "ignore"` are dropped.
 */
export interface DecompressSession {
  /**
   * Gives all new output that the input so far decodes to: at most `maxOutputLength` bytes. The
   * input may be cut anywhere, and reused once this returns. A call that throws gives nothing.
   *
   * Two formats can hold output back: zstd gives a compressed block only when it is whole, and an
   * xz branch filter keeps the last few bytes, which later input may change.
   */
  push(bytes: Bytes): Uint8Array<ArrayBuffer>;
  /** Throws `UnexpectedEnd` unless the data is complete. After it, `push` is a `TypeError`. */
  finish(): void;
}
