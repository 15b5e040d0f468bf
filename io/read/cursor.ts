/** A place in a stream, and the steps from which every read is built. */
import { IoError } from "../error.ts";
import type { Op } from "../core/op.ts";
import type { ReadBuffer } from "./buffer.ts";
import type { Hasher } from "../types.ts";

/** A buffer itself, or a wrapper's view of it. */
export interface Cursor {
  readonly buffer: ReadBuffer;
  /** How many of the bytes at `buffer.seek` may be consumed. */
  readonly available: number;
  readonly position: number;
  /** Whether `more` is known to give `false`, which saves asking. */
  readonly complete: boolean;
  advance(n: number): void;
  /** Asks the source once, which may add no bytes. Gives `false` at the end. */
  more(consumedAtOnce?: boolean): Op<boolean>;
}

function update(hasher: Hasher, bytes: Uint8Array): void {
  hasher.update(bytes);
}

/**
 * The cursor of `limited` and `hashed`. It has no buffer of its own, so its parent moves, and its
 * hasher sees, exactly what is consumed through it.
 */
export class WrappedCursor implements Cursor {
  readonly buffer: ReadBuffer;
  position = 0;
  readonly #parent: Cursor;
  readonly #limit: number;
  readonly #hasher: Hasher | undefined;

  constructor(parent: Cursor, limit: number, hasher?: Hasher) {
    this.buffer = parent.buffer;
    this.#parent = parent;
    this.#limit = limit;
    this.#hasher = hasher;
  }

  get available(): number {
    return Math.min(this.#parent.available, this.#limit - this.position);
  }

  get complete(): boolean {
    return this.#parent.complete;
  }

  advance(n: number): void {
    if (this.#hasher && n > 0) this.#show(this.#hasher, ahead(this, n));
    // The parent may have a hasher too. If that throws, nothing has moved.
    this.#parent.advance(n);
    this.position += n;
  }

  #show(hasher: Hasher, bytes: Uint8Array): void {
    this.buffer.callOut(update, hasher, bytes);
    this.buffer.checkOpen();
  }

  *more(consumedAtOnce?: boolean): Op<boolean> {
    if (this.position + this.#parent.available >= this.#limit) return false;
    return yield* this.#parent.more(consumedAtOnce && this.#limit === Infinity);
  }
}

/** A view of the next `n` bytes, which are available. */
export function ahead(cursor: Cursor, n: number = cursor.available): Uint8Array {
  const { bytes, seek } = cursor.buffer;
  return bytes.subarray(seek, seek + n);
}

/** Consumes and copies the next `n` bytes, which are available. */
export function consume(cursor: Cursor, n: number): Uint8Array<ArrayBuffer> {
  const { bytes, seek } = cursor.buffer, copy = bytes.slice(seek, seek + n);
  cursor.advance(n);
  return copy;
}

export function endOfStream(cursor: Cursor, wanted: string): IoError {
  const end = cursor.position + cursor.available;
  return new IoError("EndOfStream", `Cannot read ${wanted}: the stream ends at offset ${end}`);
}

export function overCapacity(cursor: Cursor, what: string): IoError {
  return new IoError(
    "StreamTooLong",
    `Cannot read at offset ${cursor.position}: ${what} the reader's capacity of ` +
      `${cursor.buffer.capacity} bytes. Raise it with ${cursor.buffer.capacityFrom}`,
  );
}

/** Buffers `n` bytes, whatever the capacity. Gives `false` if the stream ends first. */
export function* tryGather(cursor: Cursor, n: number, consumedAtOnce = false): Op<boolean> {
  while (cursor.available < n) {
    if (cursor.complete || !(yield* cursor.more(consumedAtOnce))) return false;
  }
  return true;
}

/** Whether these bytes come next. It waits for a byte only when all before it have matched. */
export function* startsWith(cursor: Cursor, prefix: readonly number[]): Op<boolean> {
  for (const [i, byte] of prefix.entries()) {
    if (!(yield* tryGather(cursor, i + 1)) || ahead(cursor)[i] !== byte) return false;
  }
  return true;
}

function* waitFor(cursor: Cursor, n: number): Op<void> {
  if (!(yield* tryGather(cursor, n))) throw endOfStream(cursor, n === 1 ? "1 byte" : `${n} bytes`);
}

const NO_WAIT: readonly never[] = [];

/** Buffers `n` bytes, whatever the capacity. They are mostly there, which needs no generator. */
export function gather(cursor: Cursor, n: number): Iterable<PromiseLike<unknown>> {
  return cursor.available < n ? waitFor(cursor, n) : NO_WAIT;
}
