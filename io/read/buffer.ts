/** The bytes that a reader has received and not yet consumed. */
import { IoError } from "../error.ts";
import { Gate, type Op, reentryError, runNow } from "../core/op.ts";

/** Where a buffer's bytes come from. */
export interface Source {
  /**
   * Adds any number of bytes to `buffer`, or gives `false` at the end. `consumedAtOnce` says that
   * they are consumed before anything else can run, so a chunk of the caller's needs no copy.
   */
  pull(buffer: ReadBuffer, consumedAtOnce: boolean): Op<boolean>;
  /** Lets go of a source that has not ended. `waiting` says that a `pull` was cut short. */
  close?(reason: unknown, waiting: boolean): Promise<unknown> | undefined;
}

const EMPTY = /* @__PURE__ */ new Uint8Array(0);
const EMPTY_VIEW = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(0));

/** A store that one large value made larger than this is given up once it is mostly empty. */
const KEEP_BYTES = 1 << 20;

/** It has the shape of a `Cursor`, so reads take it as it is, or through a wrapper. */
export class ReadBuffer {
  readonly buffer: ReadBuffer = this;
  readonly gate: Gate;
  readonly capacity: number;
  /** The call that set the capacity, for the error that says how to raise it. */
  readonly capacityFrom: string;
  /** Either the store, or a chunk of the source's. The bytes from `seek` to `end` are unread. */
  bytes: Uint8Array = EMPTY;
  view: DataView = EMPTY_VIEW;
  seek = 0;
  end = 0;
  /** At most `end`, and 0 during `callOut`. So a sync reader's fast path needs one check for both. */
  freeEnd = 0;
  /** Set by a source that must be closed even after it has ended, as a file must. */
  ended: Source | undefined;
  /** The rest of a read that gave its result early. It runs once, when more is next asked for. */
  beforeMore: (() => Op<void>) | undefined;
  /** The position of `bytes[0]` in the stream. */
  #offset = 0;
  #store: Uint8Array = EMPTY;
  #source: Source | undefined;
  #failure: { error: unknown } | undefined;
  #closed = false;

  constructor(
    source: Source | undefined,
    capacity: number,
    async: boolean,
    capacityFrom = "from(source, { capacity })",
  ) {
    this.#source = source;
    this.capacity = capacity;
    this.capacityFrom = capacityFrom;
    this.gate = new Gate(async);
  }

  /** A buffer that has all of its stream, without a copy. */
  static over(bytes: Uint8Array, capacity: number = Infinity, async = false): ReadBuffer {
    const buffer = new ReadBuffer(undefined, capacity, async);
    buffer.push(bytes, true);
    return buffer;
  }

  get available(): number {
    return this.end - this.seek;
  }

  get position(): number {
    return this.#offset + this.seek;
  }

  /** Whether the buffer is known to hold all the rest of the stream. */
  get complete(): boolean {
    return !this.#source && !this.#failure;
  }

  advance(n: number): void {
    this.seek += n;
  }

  *more(consumedAtOnce = false): Op<boolean> {
    if (this.#failure) throw this.#failure.error;
    const { beforeMore, gate } = this, source = this.#source;
    if (!source) return false;
    if (gate.isCallingOut) throw reentryError();
    if (beforeMore) {
      this.beforeMore = undefined;
      yield* beforeMore();
      return this.available > 0 || (yield* this.more(consumedAtOnce));
    }
    // The source may now reuse its last chunk.
    if (this.bytes !== this.#store && this.available > 0) this.room(0);
    let more: boolean;
    try {
      const pull = source.pull(this, consumedAtOnce);
      more = gate.async ? yield* pull : this.callOut(runNow, pull, undefined);
    } catch (error) {
      // Kept, because a failed source would next report a clean end.
      this.#failure ??= { error };
      more = false;
    }
    const failure = this.#failure as { error: unknown } | undefined;
    // Bytes may have arrived just as the reader was closed.
    if (this.#closed) this.#drop();
    if (failure) throw failure.error;
    if (!more) this.#source = undefined;
    return more;
  }

  /**
   * Calls `call(a, b)`, which reaches a source, sink or hasher. That may look at the stream
   * meanwhile, but not move it. A closure for each small read was slower in Bun.
   */
  callOut<A, B, T>(call: (a: A, b: B) => T, a: A, b: B): T {
    this.gate.isCallingOut = true;
    this.freeEnd = 0;
    try {
      return call(a, b);
    } finally {
      this.gate.isCallingOut = false;
      this.freeEnd = this.end;
    }
  }

  /** Ends a read during which a sink or a hasher has closed the reader, and so dropped its bytes. */
  checkOpen(): void {
    if (this.#closed) throw this.#failure!.error;
  }

  /** Makes room for `n` bytes at `end` in the store. Doubling keeps the total copying linear. */
  room(n: number): void {
    const held = this.available, needed = held + n, size = this.#store.length;
    const oversized = size > KEEP_BYTES && size > 16 * needed;
    if (this.bytes === this.#store && this.end + n <= size && !oversized) return;
    if (needed + held > size || oversized) this.#store = new Uint8Array(needed + held);
    this.#store.set(this.bytes.subarray(this.seek, this.end));
    this.#use(this.#store, held);
  }

  /** Adds a chunk. With `stable`, it stays as it is until the source is next called. */
  push(chunk: Uint8Array, stable: boolean): void {
    if (stable && this.available === 0) return this.#use(chunk, chunk.length);
    this.room(chunk.length);
    this.bytes.set(chunk, this.end);
    this.end += chunk.length;
  }

  /** Makes the last bytes that were consumed unread again. The buffer must be empty. */
  putBack(bytes: Uint8Array): void {
    if (this.#closed) return;
    this.push(bytes, false);
    this.#offset -= bytes.length;
  }

  /** Drops what is buffered, fails any read, and lets go of the source. */
  async close(reason?: unknown): Promise<void> {
    if (this.#closed) return;
    const source = this.#source ?? this.ended, waiting = this.gate.busy;
    this.#closed = true;
    this.#failure ??= { error: new IoError("ReadFailed", "Cannot read: the reader is closed") };
    this.#source = undefined;
    this.#drop();
    this.gate.interrupt(this.#failure.error);
    await source?.close?.(reason, waiting);
  }

  #drop(): void {
    this.#use(this.#store = EMPTY, 0);
  }

  #use(bytes: Uint8Array, end: number): void {
    if (bytes !== this.bytes) {
      this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    }
    this.bytes = bytes;
    this.#offset += this.seek;
    this.seek = 0;
    this.end = end;
    if (!this.gate.isCallingOut) this.freeEnd = end;
  }
}
