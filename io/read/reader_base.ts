/** The methods that `Reader` and `AsyncReader` share. */
import { type Borrowed, typeName } from "../../internal/bytes.ts";
import { type FieldReader, privateField } from "../../internal/private.ts";
import { ahead, type Cursor } from "./cursor.ts";
import type { Layout } from "../binary/layout.ts";
import { floatSize, intSize } from "../binary/numbers.ts";
import { type Op, runNow } from "../core/op.ts";
import * as bytes from "./bytes.ts";
import { EXCLUSIVE, INCLUSIVE, readDelimited, SENTINEL, SPLIT } from "./delimited.ts";
import * as values from "./values.ts";
import * as transfer from "./transfer.ts";
import type {
  ArrayOf,
  Delimiter,
  Endian,
  FloatType,
  IntType,
  LimitOptions,
  NumberOf,
  Result,
} from "../types.ts";
import type { Output } from "../write/buffer.ts";
import type { WriterBase } from "../write/writer_base.ts";

/** The writers that a reader can stream to: an async reader takes both kinds. */
export type WriterFor<Async extends boolean> = WriterBase<false> | WriterBase<Async>;

let readCursor: FieldReader<Cursor>;

/** The cursor behind a reader. */
export function cursorOf(reader: unknown): Cursor {
  const cursor = privateField(reader, readCursor);
  if (cursor) return cursor;
  throw new TypeError(`reader must be a Reader or an AsyncReader; received ${typeName(reader)}`);
}

/**
 * What both readers can do. `take…` consumes, and gives a value or a copy that you may keep.
 * `peek…` consumes nothing, and its bytes are valid only until the next call. A `take…` or `peek…`
 * that meets the end or the capacity throws `EndOfStream` or `StreamTooLong`, and leaves the stream
 * as it was.
 *
 * | up to a delimiter | it is | if the stream ends first |
 * | --- | --- | --- |
 * | `takeDelimiter` | Consumed | Gives the rest; the next call gives `null` |
 * | `takeDelimiterInclusive` | Consumed and returned | `EndOfStream` |
 * | `takeDelimiterExclusive` | Left unread | Gives the rest; the next call is `EndOfStream` |
 * | `takeSentinel` | Consumed | `EndOfStream` |
 * | `discardDelimiterInclusive` | Consumed | Skips the rest, and throws `EndOfStream` |
 * | `discardDelimiterExclusive`, `discardDelimiterLimit` | Left unread | Skips the rest |
 * | `streamDelimiter` | Left unread | Writes the rest, and throws `EndOfStream` |
 * | `streamDelimiterEnding` | Left unread | Writes the rest |
 *
 * `discard…` and `stream…` ignore the capacity, and throw `StreamTooLong` once they have moved
 * `limit` bytes.
 *
 * A source or hasher may use any other part of Keelson. On the `Reader` that is calling it, or a
 * `limited` or `hashed` view of that, it may use `position`, `buffered`, and `fill` and `peek…` of
 * bytes that are buffered. On an `AsyncReader` it may call `close`, which fails the outer call. Any
 * other read is a `TypeError`, and consumes nothing. A source that lets that escape has failed.
 *
 * @priority 2
 */
export abstract class ReaderBase<Async extends boolean> {
  readonly #cursor: Cursor;

  /** @ignore */
  constructor(cursor: Cursor) {
    this.#cursor = cursor;
    readCursor ??= (value) => #cursor in value && value.#cursor;
  }

  #run<R>(op: Op<unknown>): R {
    return this.#cursor.buffer.gate.run(op) as R;
  }

  /** Runs an op that consumes nothing. So a sync reader's own source, sink or hasher may ask it. */
  #look<R>(op: Op<unknown>): R {
    return this.#cursor.buffer.gate.async ? this.#run(op) : runNow(op) as R;
  }

  #runWith<R>(writer: unknown, op: (output: Output) => Op<unknown>): R {
    return this.#run(transfer.withWriter(this.#cursor, writer, op));
  }

  /** The number of bytes consumed. */
  get position(): number {
    return this.#cursor.position;
  }

  /** Buffers at least `n` bytes, up to the capacity. */
  fill(n: number): Result<Async, void> {
    return this.#look(bytes.fill(this.#cursor, n));
  }

  /** Asks the source once, which may add no bytes. Throws `EndOfStream` at the end. */
  fillMore(): Result<Async, void> {
    return this.#run(bytes.fillMore(this.#cursor));
  }

  /** The bytes that can be read without asking the source. */
  buffered(): Borrowed {
    this.#cursor.buffer.gate.checkIdle();
    return ahead(this.#cursor);
  }

  /**
   * Shows the next `n` bytes, at most the capacity, without consuming them. They are valid only
   * until the next call; `slice()` copies them.
   *
   * @example
   * ```ts
   * import { Reader } from "@keelson/std/io";
   *
   * const reader = Reader.from("GIF89a");
   * console.log(reader.peek(3)[0]); // 71
   * console.log(reader.position); // 0
   * ```
   */
  peek(n: number): Result<Async, Borrowed> {
    return this.#look(bytes.peek(this.#cursor, n, false));
  }

  /** All buffered bytes, once there are at least `n`. */
  peekGreedy(n: number): Result<Async, Borrowed> {
    return this.#look(bytes.peek(this.#cursor, n, true));
  }

  /** Consumes `n` bytes that are buffered, as after `peek`. */
  toss(n: number): void {
    bytes.toss(this.#cursor, n);
  }

  /**
   * Consumes the next `n` bytes, and gives a copy. `n` may exceed the capacity: memory grows only
   * as data arrives.
   *
   * @example
   * ```ts
   * import { Reader } from "@keelson/std/io";
   *
   * const reader = Reader.from("GIF89a");
   * console.log(new TextDecoder().decode(reader.take(3))); // GIF
   * console.log(new TextDecoder().decode(reader.take(3))); // 89a
   * ```
   */
  take(n: number): Result<Async, Uint8Array<ArrayBuffer>> {
    return this.#run(bytes.take(this.#cursor, n));
  }

  /** The next byte. */
  takeByte(): Result<Async, number> {
    return this.takeInt("u8", "big");
  }

  /** The next byte. */
  peekByte(): Result<Async, number> {
    return this.peekInt("u8", "big");
  }

  /**
   * All the rest, if it is at most `limit` bytes. `Infinity` waives the limit.
   *
   * @example
   * ```ts
   * import { AsyncReader } from "@keelson/std/io";
   *
   * const reader = AsyncReader.from(new Response("hello").body);
   * const bytes = await reader.takeRemaining({ limit: 1024 });
   * console.log(new TextDecoder().decode(bytes)); // hello
   * ```
   */
  takeRemaining(options: { limit: number }): Result<Async, Uint8Array<ArrayBuffer>> {
    return this.#run(bytes.takeRemaining(this.#cursor, options));
  }

  /** Fills `into`, or throws `EndOfStream` and consumes nothing. */
  readAll(into: Uint8Array): Result<Async, void> {
    return this.#run(bytes.readAll(this.#cursor, into));
  }

  /** Fills `into` and gives the count, which is short only at the end. */
  readShort(into: Uint8Array): Result<Async, number> {
    return this.#run(bytes.readShort(this.#cursor, into));
  }

  /** Spreads at least one byte over `intos` and gives the count, or throws `EndOfStream`. */
  readVec(intos: readonly Uint8Array[]): Result<Async, number> {
    return this.#run(bytes.readVec(this.#cursor, intos));
  }

  /**
   * Consumes the next integer. One of 64 bits is a `bigint`.
   *
   * @example
   * ```ts
   * import { AsyncReader } from "@keelson/std/io";
   *
   * const reader = AsyncReader.from(new Blob([Uint8Array.of(1, 0, 255)]));
   * console.log(await reader.takeInt("u16", "big")); // 256
   * console.log(await reader.takeInt("i8", "big")); // -1
   * ```
   */
  takeInt<T extends IntType>(type: T, endian: Endian): Result<Async, NumberOf<T>> {
    return this.#run(values.takeInt(this.#cursor, type, endian));
  }

  /** The next integer. */
  peekInt<T extends IntType>(type: T, endian: Endian): Result<Async, NumberOf<T>> {
    return this.#look(values.readNumber(this.#cursor, type, endian, intSize, true));
  }

  /** The next floating-point number. */
  takeFloat(type: FloatType, endian: Endian): Result<Async, number> {
    return this.#run(values.readNumber(this.#cursor, type, endian, floatSize, false));
  }

  /** An integer stored in `size` bytes, at most those of `type`. A signed one is sign-extended. */
  takeVarInt<T extends IntType>(type: T, endian: Endian, size: number): Result<Async, NumberOf<T>> {
    return this.#run(values.takeVarInt(this.#cursor, type, endian, size));
  }

  /**
   * A LEB128 integer. One that `type` cannot hold is consumed, and throws `Overflow`.
   *
   * @example
   * ```ts
   * import { Reader } from "@keelson/std/io";
   *
   * console.log(Reader.from(Uint8Array.of(0xac, 0x02)).takeLeb128("u32")); // 300
   * ```
   */
  takeLeb128<T extends IntType>(type: T): Result<Async, NumberOf<T>> {
    return this.#run(values.takeLeb128(this.#cursor, type));
  }

  /**
   * Consumes the next record, whose `layout` comes from `struct` or `packedStruct`.
   *
   * @example
   * ```ts
   * import { Reader, struct } from "@keelson/std/io";
   *
   * const point = struct({ x: "i16", y: "i16" });
   * const reader = Reader.from(Uint8Array.of(3, 0, 4, 0));
   * console.log(reader.takeStruct(point, "little")); // { x: 3, y: 4 }
   * ```
   */
  takeStruct<T>(layout: Layout<T>, endian: Endian): Result<Async, T> {
    return this.#run(values.takeStruct(this.#cursor, layout, endian));
  }

  /** The next record. */
  peekStruct<T>(layout: Layout<T>, endian: Endian): Result<Async, T> {
    return this.#look(values.readStruct(this.#cursor, layout, endian, true));
  }

  /**
   * An integer that is one of `tags`: an array, an object or a numeric enum. Any other is
   * consumed, and throws `InvalidEnumTag`.
   */
  takeEnum<const V extends number | bigint>(
    tags: readonly V[] | Readonly<Record<string, V | string>>,
    type: IntType,
    endian: Endian,
  ): Result<Async, V> {
    return this.#run(values.takeEnum(this.#cursor, tags, type, endian));
  }

  /** The next `count` numbers. */
  takeArray<T extends IntType | FloatType>(
    type: T,
    count: number,
    endian: Endian,
  ): Result<Async, ArrayOf<T>> {
    return this.#run(values.takeArray(this.#cursor, type, count, endian));
  }

  /**
   * Gives the bytes before the delimiter, and consumes it too. If there is none, it gives the rest,
   * and at the end of the stream `null`.
   *
   * @example
   * ```ts
   * import { Reader } from "@keelson/std/io";
   *
   * const reader = Reader.from("a,b");
   * console.log(reader.takeDelimiter(",")); // Uint8Array(1) [ 97 ]
   * console.log(reader.takeDelimiter(",")); // Uint8Array(1) [ 98 ]
   * console.log(reader.takeDelimiter(",")); // null
   * ```
   */
  takeDelimiter(delimiter: Delimiter): Result<Async, Uint8Array<ArrayBuffer> | null> {
    return this.#run(readDelimited(this.#cursor, delimiter, SPLIT, false));
  }

  /** The bytes up to and with the delimiter. */
  takeDelimiterInclusive(delimiter: Delimiter): Result<Async, Uint8Array<ArrayBuffer>> {
    return this.#run(readDelimited(this.#cursor, delimiter, INCLUSIVE, false));
  }

  /** The bytes up to and with the delimiter. */
  peekDelimiterInclusive(delimiter: Delimiter): Result<Async, Borrowed> {
    return this.#look(readDelimited(this.#cursor, delimiter, INCLUSIVE, true));
  }

  /** The bytes before the delimiter, which stays unread, or one or more before the end. */
  takeDelimiterExclusive(delimiter: Delimiter): Result<Async, Uint8Array<ArrayBuffer>> {
    return this.#run(readDelimited(this.#cursor, delimiter, EXCLUSIVE, false));
  }

  /** The bytes before the delimiter, or one or more before the end. */
  peekDelimiterExclusive(delimiter: Delimiter): Result<Async, Borrowed> {
    return this.#look(readDelimited(this.#cursor, delimiter, EXCLUSIVE, true));
  }

  /** The bytes before the sentinel, which must be there, and is consumed. */
  takeSentinel(sentinel: Delimiter): Result<Async, Uint8Array<ArrayBuffer>> {
    return this.#run(readDelimited(this.#cursor, sentinel, SENTINEL, false));
  }

  /** The bytes before the sentinel, which must be there. */
  peekSentinel(sentinel: Delimiter): Result<Async, Borrowed> {
    return this.#look(readDelimited(this.#cursor, sentinel, SENTINEL, true));
  }

  /** Skips past the delimiter, which must be there. Gives the count, with it. */
  discardDelimiterInclusive(delimiter: Delimiter): Result<Async, number> {
    return this.#run(transfer.discardDelimiter(this.#cursor, delimiter, Infinity, true));
  }

  /** Skips to just before the delimiter, or to the end. Gives the count. */
  discardDelimiterExclusive(delimiter: Delimiter): Result<Async, number> {
    return this.discardDelimiterLimit(delimiter, Infinity);
  }

  /** Like `discardDelimiterExclusive`, but throws `StreamTooLong` once `limit` bytes are skipped. */
  discardDelimiterLimit(delimiter: Delimiter, limit: number): Result<Async, number> {
    return this.#run(transfer.discardDelimiter(this.#cursor, delimiter, limit, false));
  }

  /** Writes the bytes before the delimiter, which must be there and stays unread. Gives the count. */
  streamDelimiter(
    writer: WriterFor<Async>,
    delimiter: Delimiter,
    options?: LimitOptions,
  ): Result<Async, number> {
    return this.#runWith(
      writer,
      (to) => transfer.streamDelimiter(this.#cursor, to, delimiter, options, false),
    );
  }

  /** Like `streamDelimiter`, but the end counts as a delimiter. */
  streamDelimiterEnding(
    writer: WriterFor<Async>,
    delimiter: Delimiter,
    options?: LimitOptions,
  ): Result<Async, number> {
    return this.#runWith(
      writer,
      (to) => transfer.streamDelimiter(this.#cursor, to, delimiter, options, true),
    );
  }

  /** Writes from one to `limit` bytes and gives the count, or throws `EndOfStream`. */
  stream(writer: WriterFor<Async>, limit: number): Result<Async, number> {
    return this.#runWith(writer, (to) => transfer.stream(this.#cursor, to, limit));
  }

  /** Writes exactly `n` bytes, or all the rest and then throws `EndOfStream`. */
  streamExact(writer: WriterFor<Async>, n: number): Result<Async, void> {
    return this.#runWith(writer, (to) => transfer.streamExact(this.#cursor, to, n));
  }

  /**
   * Writes all the rest, chunk by chunk as it arrives. Gives the count.
   *
   * @example
   * ```ts
   * import { Reader, Writer } from "@keelson/std/io";
   *
   * const writer = Writer.allocating();
   * console.log(Reader.from(["hello, ", "world"]).streamRemaining(writer)); // 12
   * console.log(new TextDecoder().decode(writer.toBytes())); // hello, world
   * ```
   */
  streamRemaining(writer: WriterFor<Async>): Result<Async, number> {
    return this.#runWith(writer, (to) => transfer.streamRemaining(this.#cursor, to));
  }

  /** Skips exactly `n` bytes, or all the rest and then throws `EndOfStream`. */
  discardAll(n: number): Result<Async, void> {
    return this.#run(bytes.discardAll(this.#cursor, n));
  }

  /** Skips `n` bytes and gives the count, which is short only at the end. */
  discardShort(n: number): Result<Async, number> {
    return this.#run(bytes.discardShort(this.#cursor, n));
  }

  /** Skips all the rest. Gives the count. */
  discardRemaining(): Result<Async, number> {
    return this.discardShort(Infinity);
  }
}
