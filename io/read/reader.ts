import type { Data } from "../../internal/bytes.ts";
import { checkLimit } from "../../internal/options.ts";
import { checkHasher } from "../core/checks.ts";
import { type Cursor, WrappedCursor } from "./cursor.ts";
import { Lines } from "./lines.ts";
import { getNumber, intSize, isLittle } from "../binary/numbers.ts";
import { runNow } from "../core/op.ts";
import { ReadBuffer } from "./buffer.ts";
import { ReaderBase } from "./reader_base.ts";
import { openBuffer } from "./sources.ts";
import type { BufferOptions, Endian, Hasher, IntType, LinesOptions, NumberOf } from "../types.ts";

// V8 checks an import at each call, and a constant only once: these halve the time of `takeInt`.
const sizeOf = intSize, read = getNumber, isLittleEndian = isLittle;

function* iterate(lines: Lines): IterableIterator<string> {
  for (let line; (line = lines.ready() ?? runNow(lines.next())) !== undefined;) yield line;
}

/**
 * What a {@linkcode Reader} reads: bytes, a string, chunks, or an object like `Deno.FsFile` whose
 * `readSync` fills a part of `p` and gives the count, or `null` at the end.
 *
 * A source of chunks may reuse a chunk's memory once it is asked for the next.
 */
export type ReaderSource = Data | Iterable<Data> | { readSync(p: Uint8Array): number | null };

/**
 * Parses bytes that are at hand, or that a blocking source gives.
 *
 * Its methods, such as `take`, `peek`, `takeStruct`, `takeDelimiter` and `readAll`, are listed
 * under {@linkcode ReaderBase}.
 *
 * @priority 6
 * @example
 * ```ts
 * import { Reader } from "@keelson/std/io";
 *
 * const reader = Reader.from(Uint8Array.of(0, 2, 104, 105));
 * const length = reader.takeInt("u16", "big");
 * console.log(new TextDecoder().decode(reader.take(length))); // hi
 * ```
 */
export class Reader extends ReaderBase<false> {
  readonly #cursor: Cursor;
  /** The buffer, or an empty one if a wrapper must see each read. */
  readonly #unwrapped: ReadBuffer;

  /** @ignore */
  constructor(cursor: Cursor) {
    super(cursor);
    this.#cursor = cursor;
    this.#unwrapped = cursor instanceof ReadBuffer ? cursor : new ReadBuffer(undefined, 0, false);
  }

  /**
   * Reads from `source`. Bytes are not copied: leave them unchanged while they are read.
   *
   * @example
   * ```ts
   * import { Reader } from "@keelson/std/io";
   *
   * const reader = Reader.from(["hel", "lo"]); // a read may span chunks
   * console.log(new TextDecoder().decode(reader.take(4))); // hell
   * ```
   */
  static from(source: ReaderSource, options?: BufferOptions): Reader {
    return new Reader(openBuffer(source, options, false));
  }

  /**
   * Consumes the next integer. One of 64 bits is a `bigint`. When it is buffered, this is a bounds
   * check and a load.
   *
   * @example
   * ```ts
   * import { Reader } from "@keelson/std/io";
   *
   * const reader = Reader.from(Uint8Array.of(1, 0, 255));
   * console.log(reader.takeInt("u16", "big")); // 256
   * console.log(reader.takeInt("i8", "big")); // -1
   * ```
   */
  override takeInt<T extends IntType>(type: T, endian: Endian): NumberOf<T> {
    const buffer = this.#unwrapped, { seek } = buffer, next = seek + sizeOf(type);
    if (next > buffer.freeEnd) return super.takeInt(type, endian);
    const value = read(buffer.view, seek, type, isLittleEndian(endian));
    buffer.seek = next;
    return value as NumberOf<T>;
  }

  /**
   * The lines, without their LF or CRLF. The text is UTF-8, unless a byte order mark or `encoding`
   * says otherwise. Each line must fit the capacity. Leaving the loop leaves the rest unread.
   *
   * @example
   * ```ts
   * import { Reader } from "@keelson/std/io";
   *
   * console.log([...Reader.from("one\r\ntwo\n").lines()]); // [ "one", "two" ]
   * ```
   */
  lines(options?: LinesOptions): IterableIterator<string> {
    return iterate(new Lines(this.#cursor, options));
  }

  /**
   * A reader that ends after `n` bytes. This one moves by exactly what is consumed there.
   *
   * @example
   * ```ts
   * import { Reader } from "@keelson/std/io";
   *
   * const reader = Reader.from("headbody");
   * console.log(new TextDecoder().decode(reader.limited(4).takeRemaining({ limit: 100 }))); // head
   * console.log(reader.position); // 4
   * ```
   */
  limited(n: number): Reader {
    return new Reader(new WrappedCursor(this.#cursor, checkLimit(n, "n")));
  }

  /**
   * A reader that passes to `hasher` exactly the bytes that are consumed through it.
   *
   * @example
   * ```ts
   * import { Crc32 } from "@keelson/std/compress";
   * import { Reader } from "@keelson/std/io";
   *
   * const checksum = new Crc32();
   * Reader.from("123456789 and more").hashed(checksum).take(9);
   * console.log(checksum.digest().toString(16)); // cbf43926
   * ```
   */
  hashed(hasher: Hasher): Reader {
    return new Reader(new WrappedCursor(this.#cursor, Infinity, checkHasher(hasher)));
  }
}
