import { checkCount, checkHasher } from "../core/checks.ts";
import { openSink } from "./sinks.ts";
import type { BufferOptions, Hasher } from "../types.ts";
import { HashedOutput, WriteBuffer } from "./buffer.ts";
import { outputOf, WriterBase } from "./writer_base.ts";

/** A {@linkcode Writer} that keeps its bytes. */
export interface MemoryWriter extends Writer {
  /** A copy of all that has been written. */
  toBytes(): Uint8Array<ArrayBuffer>;
}

function inMemory(capacity: number): MemoryWriter {
  const buffer = new WriteBuffer(undefined, capacity, false);
  return Object.assign(new Writer(buffer), { toBytes: () => buffer.toBytes() });
}

/**
 * Writes to memory, or to a blocking sink.
 *
 * Its methods, such as `write`, `writeInt`, `writeStruct` and `flush`, are listed under
 * {@linkcode WriterBase}.
 *
 * @priority 4
 * @example
 * ```ts
 * import { Writer } from "@keelson/std/io";
 *
 * const writer = Writer.allocating();
 * writer.writeInt("u16", 2, "big");
 * writer.write("hi");
 * console.log(writer.toBytes()); // Uint8Array(4) [ 0, 2, 104, 105 ]
 * ```
 */
export class Writer extends WriterBase<false> {
  /**
   * Writes to memory that grows.
   *
   * @example
   * ```ts
   * import { Writer } from "@keelson/std/io";
   *
   * const writer = Writer.allocating();
   * writer.write("hi");
   * console.log(writer.toBytes()); // Uint8Array(2) [ 104, 105 ]
   * ```
   */
  static allocating(): MemoryWriter {
    return inMemory(Infinity);
  }

  /** Writes to memory. A write that would pass `capacity` bytes fails with `WriteFailed`. */
  static fixed(capacity: number): MemoryWriter {
    return inMemory(checkCount(capacity, "capacity"));
  }

  /** Only counts what is written. */
  static discarding(): Writer {
    return new Writer(new WriteBuffer({ *write() {} }, 0, false));
  }

  /**
   * Writes to an object like `Deno.FsFile`, whose `writeSync` takes a part of `p`, without keeping
   * it, and gives the count. Call `flush` at the end.
   *
   * @example
   * ```ts
   * import { Writer } from "@keelson/std/io";
   *
   * const sent: number[] = [];
   * const writer = Writer.to({
   *   writeSync(bytes) {
   *     sent.push(...bytes);
   *     return bytes.length;
   *   },
   * });
   * writer.write("hi");
   * console.log(sent); // []
   * writer.flush();
   * console.log(sent); // [ 104, 105 ]
   * ```
   */
  static to(sink: { writeSync(p: Uint8Array): number }, options?: BufferOptions): Writer {
    return new Writer(openSink(sink, options, false));
  }

  /** A writer that passes its bytes to `hasher`, and on to this one. */
  hashed(hasher: Hasher): Writer {
    return new Writer(new HashedOutput(outputOf(this), checkHasher(hasher)));
  }
}
