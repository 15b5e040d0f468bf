import type { Data } from "../../internal/bytes.ts";
import { checkLimit } from "../../internal/options.ts";
import { checkHasher } from "../core/checks.ts";
import { consume, type Cursor, tryGather, WrappedCursor } from "./cursor.ts";
import { Lines } from "./lines.ts";
import type { Op } from "../core/op.ts";
import { toReadable } from "./readable.ts";
import { Reader, type ReaderSource } from "./reader.ts";
import { ReaderBase } from "./reader_base.ts";
import { openBuffer } from "./sources.ts";
import type { BufferOptions, Hasher, LinesOptions } from "../types.ts";

/**
 * What an {@linkcode AsyncReader} reads: all that a `Reader` does, though it copies bytes, and
 * sources that wait.
 */
export type AsyncReaderSource =
  | ReaderSource
  | ReadableStream<Data>
  | Blob
  | AsyncIterable<Data>
  | { read(p: Uint8Array): Promise<number | null> | number | null };

function* takeChunk(cursor: Cursor): Op<Uint8Array<ArrayBuffer> | undefined> {
  const consumedAtOnce = true;
  return (yield* tryGather(cursor, 1, consumedAtOnce))
    ? consume(cursor, cursor.available)
    : undefined;
}

/**
 * Parses a stream. A read resolves as soon as it has enough. Await each call before the next.
 *
 * A call made while another is pending is a `TypeError`. Its methods, such as `take`, `peek`,
 * `takeStruct`, `takeDelimiter` and `readAll`, are listed under {@linkcode ReaderBase}.
 *
 * @priority 5
 * @example
 * ```ts
 * import { AsyncReader } from "@keelson/std/io";
 *
 * await using reader = AsyncReader.from(new Blob([Uint8Array.of(0, 2), "hi"]));
 * const length = await reader.takeInt("u16", "big");
 * console.log(new TextDecoder().decode(await reader.take(length))); // hi
 * ```
 */
export class AsyncReader extends ReaderBase<true> {
  readonly #cursor: Cursor;

  /** @ignore */
  constructor(cursor: Cursor) {
    super(cursor);
    this.#cursor = cursor;
  }

  /**
   * Reads from `source`. `null`, the body of a request that has none, is an empty stream.
   *
   * @example
   * ```ts
   * import { AsyncReader } from "@keelson/std/io";
   *
   * const request = new Request("https://example.com/", { method: "POST", body: "hello" });
   * await using reader = AsyncReader.from(request.body);
   * console.log(new TextDecoder().decode(await reader.take(5))); // hello
   * ```
   */
  static from(source: AsyncReaderSource | null, options?: BufferOptions): AsyncReader {
    return new AsyncReader(openBuffer(source === null ? "" : source, options, true));
  }

  /**
   * The lines, without their LF or CRLF. The text is UTF-8, unless a byte order mark or `encoding`
   * says otherwise. Each line must fit the capacity. Leaving the loop leaves the rest unread.
   *
   * @example
   * ```ts
   * import { AsyncReader } from "@keelson/std/io";
   *
   * await using reader = AsyncReader.from(new Blob(["one\r\ntwo"]));
   * const lines = [];
   * for await (const line of reader.lines()) lines.push(line);
   * console.log(lines); // [ "one", "two" ]
   * ```
   */
  lines(options?: LinesOptions): AsyncIterableIterator<string> {
    const lines = new Lines(this.#cursor, options), { gate } = this.#cursor.buffer;
    const toStep = (value: string | undefined) =>
      ({ value, done: value === undefined }) as IteratorResult<string>;
    // Written out, because an async generator takes three promises for each line.
    const iterator: AsyncIterableIterator<string> = {
      [Symbol.asyncIterator]: () => iterator,
      async next() {
        gate.checkIdle();
        return toStep(lines.ready() ?? await gate.run(lines.next()));
      },
    };
    return iterator;
  }

  /** A reader that ends after `n` bytes. This one moves by exactly what is consumed there. */
  limited(n: number): AsyncReader {
    return new AsyncReader(new WrappedCursor(this.#cursor, checkLimit(n, "n")));
  }

  /** A reader that passes to `hasher` exactly the bytes that are consumed through it. */
  hashed(hasher: Hasher): AsyncReader {
    return new AsyncReader(new WrappedCursor(this.#cursor, Infinity, checkHasher(hasher)));
  }

  /**
   * A `Reader` over the next `n` bytes, to parse a whole record without waiting again.
   *
   * @example
   * ```ts
   * import { AsyncReader } from "@keelson/std/io";
   *
   * await using reader = AsyncReader.from(new Blob([Uint8Array.of(7, 0, 9)]));
   * const record = await reader.takeReader(3);
   * console.log(record.takeByte(), record.takeInt("u16", "big")); // 7 9
   * ```
   */
  async takeReader(n: number): Promise<Reader> {
    const capacity = Math.max(n, this.#cursor.buffer.capacity);
    return Reader.from(await this.take(n), { capacity });
  }

  /**
   * The rest as a stream, read on demand. Each chunk is a new array, which you may keep. Cancelling
   * the stream closes this reader.
   *
   * @example
   * ```ts
   * import { AsyncReader } from "@keelson/std/io";
   *
   * const reader = AsyncReader.from(new Blob(["headbody"]));
   * await reader.discardAll(4);
   * console.log(await new Response(reader.toReadableStream()).text()); // body
   * ```
   */
  toReadableStream(): ReadableStream<Uint8Array<ArrayBuffer>> {
    const cursor = this.#cursor, { buffer } = cursor;
    return toReadable(buffer.gate, () => takeChunk(cursor), (reason) => buffer.close(reason));
  }

  /**
   * Cancels or closes a source that has not ended, which `limited` and `hashed` readers share. A
   * pending or later read fails with `ReadFailed`.
   */
  close(): Promise<void> {
    return this.#cursor.buffer.close();
  }

  /** Closes the reader at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
