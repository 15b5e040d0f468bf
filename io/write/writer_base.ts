/** The methods that `Writer` and `AsyncWriter` share. */
import { copyData, type Data, dataToBytes, typeName } from "../../internal/bytes.ts";
import { checkInteger } from "../../internal/options.ts";
import { type FieldReader, privateField } from "../../internal/private.ts";
import { checkCount, DEFAULT_CAPACITY } from "../core/checks.ts";
import { coderOf, type Layout } from "../binary/layout.ts";
import { encodeLeb128 } from "../binary/leb128.ts";
import { encodeNumber, floatSize, intSize, isLittle } from "../binary/numbers.ts";
import { type Op, runNow } from "../core/op.ts";
import type { Endian, FloatType, IntType, NumberOf, Result } from "../types.ts";
import type { Output } from "./buffer.ts";

let readOutput: FieldReader<Output>;

/** The output behind a writer. */
export function outputOf(writer: unknown): Output {
  const output = privateField(writer, readOutput);
  if (output) return output;
  throw new TypeError(`writer must be a Writer or an AsyncWriter; received ${typeName(writer)}`);
}

function* write(output: Output, encode: () => Uint8Array): Op<void> {
  yield* output.write(encode());
}

function* writeVec(output: Output, parts: unknown): Op<void> {
  if (!Array.isArray(parts)) throw new TypeError("parts must be an array");
  const convert = output.buffer.gate.async ? copyData : dataToBytes;
  for (const part of parts.map((part) => convert(part, "Each of parts"))) yield* output.write(part);
}

function* splatByte(output: Output, byte: number, n: number): Op<void> {
  const run = new Uint8Array(Math.min(checkCount(n), DEFAULT_CAPACITY));
  run.fill(checkInteger(byte, "byte", 0, 255));
  for (; n > 0; n -= run.length) yield* output.write(run.subarray(0, n));
}

/**
 * What both writers can do. Bytes are held back until the buffer is full or `flush` is called. A
 * writer that has failed stays failed; a value that is refused writes nothing, and is no failure.
 *
 * A sink or hasher may use any other part of Keelson. If it calls the writer that is calling it, or
 * a `hashed` view of that, these rules hold. A refused call is a `TypeError`, and writes nothing.
 *
 * - From a `Writer`'s sink, a write follows the bytes that are being passed on, so it may land
 *   between the parts of a `writeVec`, `splatByte` or `stream…`. A `flush` is carried out before
 *   the outer call returns. A compressor's `finish` is refused.
 * - From a `Writer`'s hasher, a write comes before the bytes that the hasher is shown. One that
 *   would reach the same hasher is refused.
 * - On an `AsyncWriter`, writes are refused. `abort` works, and fails the outer call.
 *
 * @priority 2
 */
export abstract class WriterBase<Async extends boolean> {
  /** Exists only as a type. Without it, a method that gives a promise would pass for `void`. */
  declare protected readonly isAsync: Async;
  readonly #output: Output;

  /** @ignore */
  constructor(output: Output) {
    this.#output = output;
    readOutput ??= (value) => #output in value && value.#output;
  }

  #run(op: Op<void>): Result<Async, void> {
    return this.#output.buffer.gate.run(op) as Result<Async, void>;
  }

  /** `encode` is called inside the operation, so that an async call rejects and never throws. */
  #write(encode: () => Uint8Array): Result<Async, void> {
    const output = this.#output;
    if (output.buffer.gate.async) return this.#run(write(output, encode));
    const bytes = encode();
    if (!output.offer(bytes)) runNow(output.write(bytes));
    return undefined as Result<Async, void>;
  }

  /** The number of bytes written. */
  get count(): number {
    return this.#output.buffer.count;
  }

  /**
   * Writes all of `data`: bytes, or a string as UTF-8.
   *
   * @example
   * ```ts
   * import { Writer } from "@keelson/std/io";
   *
   * const writer = Writer.allocating();
   * writer.write("hi");
   * writer.write(Uint8Array.of(0));
   * console.log(writer.toBytes()); // Uint8Array(3) [ 104, 105, 0 ]
   * ```
   */
  write(data: Data): Result<Async, void> {
    return this.#write(() => dataToBytes(data, "data"));
  }

  /** Writes all of each part. */
  writeVec(parts: readonly Data[]): Result<Async, void> {
    return this.#run(writeVec(this.#output, parts));
  }

  /** Writes a byte. */
  writeByte(byte: number): Result<Async, void> {
    return this.writeInt("u8", byte, "big");
  }

  /** Writes a byte `n` times. */
  splatByte(byte: number, n: number): Result<Async, void> {
    return this.#run(splatByte(this.#output, byte, n));
  }

  /**
   * Writes an integer. One that `type` cannot hold is a `RangeError`.
   *
   * @example
   * ```ts
   * import { Writer } from "@keelson/std/io";
   *
   * const writer = Writer.allocating();
   * writer.writeInt("u16", 258, "big");
   * writer.writeInt("u16", 258, "little");
   * console.log(writer.toBytes()); // Uint8Array(4) [ 1, 2, 2, 1 ]
   * ```
   */
  writeInt<T extends IntType>(type: T, value: NumberOf<T>, endian: Endian): Result<Async, void> {
    return this.#write(() => encodeNumber(type, intSize(type), value, endian));
  }

  /** Writes a floating-point number, rounded to `type`. */
  writeFloat(type: FloatType, value: number, endian: Endian): Result<Async, void> {
    return this.#write(() => encodeNumber(type, floatSize(type), value, endian));
  }

  /** Writes an integer in its shortest LEB128 form. */
  writeLeb128<T extends IntType>(type: T, value: NumberOf<T>): Result<Async, void> {
    return this.#write(() => encodeLeb128(type, value));
  }

  /**
   * Writes a record, whose `layout` comes from `struct` or `packedStruct`.
   *
   * @example
   * ```ts
   * import { struct, Writer } from "@keelson/std/io";
   *
   * const writer = Writer.allocating();
   * writer.writeStruct(struct({ x: "i16", y: "i16" }), { x: 3, y: 4 }, "little");
   * console.log(writer.toBytes()); // Uint8Array(4) [ 3, 0, 4, 0 ]
   * ```
   */
  writeStruct<T>(layout: Layout<T>, value: NoInfer<T>, endian: Endian): Result<Async, void> {
    return this.#write(() => {
      const coder = coderOf(layout), bytes = new Uint8Array(coder.size);
      coder.set(bytes, 0, value, isLittle(endian), "value");
      return bytes;
    });
  }

  /** Passes on all that is held back. */
  flush(): Result<Async, void> {
    return this.#run(this.#output.buffer.flush());
  }
}
