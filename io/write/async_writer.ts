import { checkHasher } from "../core/checks.ts";
import { openSink } from "./sinks.ts";
import type { BufferOptions, Hasher } from "../types.ts";
import { HashedOutput } from "./buffer.ts";
import { outputOf, WriterBase } from "./writer_base.ts";

/** What an {@linkcode AsyncWriter} writes to. `write` takes a part of `p` and gives the count. */
export type AsyncWriterSink =
  | WritableStream<Uint8Array<ArrayBuffer>>
  | { write(p: Uint8Array): Promise<number> | number };

/**
 * Writes to a stream, and waits when it is full. Await each call before the next.
 *
 * You may change your bytes as soon as a call returns, even before its promise settles. Its
 * methods, such as `write`, `writeInt`, `writeStruct` and `flush`, are listed under
 * {@linkcode WriterBase}.
 *
 * @priority 3
 * @example
 * ```ts
 * import { AsyncWriter } from "@keelson/std/io";
 *
 * const { readable, writable } = new TransformStream<Uint8Array<ArrayBuffer>>();
 * const received = new Response(readable).text();
 *
 * const writer = AsyncWriter.to(writable);
 * await writer.write("hello");
 * await writer.close();
 * console.log(await received); // hello
 * ```
 */
export class AsyncWriter extends WriterBase<true> {
  /** Writes to `sink`. Call `flush` or `close` at the end. */
  static to(sink: AsyncWriterSink, options?: BufferOptions): AsyncWriter {
    return new AsyncWriter(openSink(sink, options, true));
  }

  /** A writer that passes its bytes to `hasher`, and on to this one. */
  hashed(hasher: Hasher): AsyncWriter {
    return new AsyncWriter(new HashedOutput(outputOf(this), checkHasher(hasher)));
  }

  /** Flushes, and closes the sink. A writer that has failed lets go of its sink, and rejects. */
  async close(): Promise<void> {
    const { buffer } = outputOf(this);
    buffer.gate.checkIdle();
    try {
      await buffer.gate.run(buffer.close());
    } catch (error) {
      await buffer.abort(error).catch(() => {});
      throw error;
    }
  }

  /** Drops what is held back and aborts the sink, so that the data does not look complete. */
  abort(reason?: unknown): Promise<void> {
    return outputOf(this).buffer.abort(reason);
  }

  /**
   * Closes the writer at the end of an `await using` block, unless it was aborted. It does so even
   * when the block throws, so call `abort` first if partial output must not look complete.
   */
  async [Symbol.asyncDispose](): Promise<void> {
    const { buffer } = outputOf(this);
    // A failure has been thrown once already.
    if (buffer.failed) await buffer.abort(undefined);
    else await this.close();
  }
}
