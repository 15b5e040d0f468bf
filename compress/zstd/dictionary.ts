/** Dictionaries (RFC 8878, section 5). */
import { copyData, type Data, typeName } from "../../internal/bytes.ts";
import { type FieldReader, privateField } from "../../internal/private.ts";
import { Reader } from "../../io/read/reader.ts";
import { CompressError } from "../error.ts";
import { borrow } from "../core/window/window.ts";
import { decoders } from "./decode/kernel.ts";
import { CONTEXT, OUTPUT, PACKED } from "./decode/layout.ts";

export interface Prepared {
  readonly id: number;
  readonly content: Uint8Array;
  /** Of a trained dictionary: the kernel's context, followed by its decoding tables. */
  readonly context?: Uint8Array;
  /** Of a small one: the match finder's tables over the content, for the last few finders. */
  readonly tables: Map<string, Uint8Array>;
}

const MAGIC = 0xec30a437;

/** More than the tables of a trained dictionary can take. */
const MAX_TABLES_LENGTH = 2048;

/** The most that matches can reach in the kernel, whose memory also holds a window. */
const MAX_LENGTH = 2 ** 29;

/** A dictionary keeps its tables for this many finders. */
const MAX_CACHED = 4;

/** Adds to a dictionary's cache of tables, in place of the oldest entry if it is full. */
export function remember<T>(cache: Map<string, T>, key: string, value: T): T {
  if (cache.size >= MAX_CACHED) cache.delete(cache.keys().next().value!);
  cache.set(key, value);
  return value;
}

function corrupt(reason: string): CompressError {
  return new CompressError("CorruptData", `Cannot read the zstd dictionary: ${reason}`);
}

function prepareTrained(reader: Reader): Prepared {
  if (reader.buffered().length < 4) throw corrupt("it is cut off");
  const id = reader.takeInt("u32", "little");
  const head = reader.buffered().slice(0, MAX_TABLES_LENGTH);
  const { length, context } = borrow(decoders, OUTPUT, (kernel, bytes) => {
    bytes.set(head, PACKED);
    return { length: kernel.loadDictionary(head.length), context: bytes.slice(CONTEXT, OUTPUT) };
  });
  if (length === 0) throw corrupt("its tables are invalid or cut off");
  reader.toss(length);
  const content = reader.takeRemaining({ limit: Infinity });
  const repeatOffsets = new Uint32Array(context.buffer, 0, 3);
  if (repeatOffsets.some((offset) => offset === 0 || offset > content.length)) {
    throw corrupt("a repeat offset lies outside its content");
  }
  return { id, content, context, tables: new Map() };
}

function prepareRaw(content: Uint8Array): Prepared {
  return { id: 0, content, tables: new Map() };
}

function checked(bytes: Data): Uint8Array {
  const copy = copyData(bytes, "bytes");
  if (copy.length > MAX_LENGTH) throw new RangeError("A dictionary must be at most 512 MiB");
  return copy;
}

let readPrepared: FieldReader<Prepared>;

/** Checks the `dictionary` option. */
export function preparedOf(value: unknown): Prepared | undefined {
  if (value === undefined) return undefined;
  const prepared = privateField(value, readPrepared);
  if (prepared) return prepared;
  throw new TypeError(
    `dictionary must come from zstd.Dictionary.from; received ${typeName(value)}`,
  );
}

/**
 * Data that both sides know in advance, which makes small or similar inputs much smaller. Make it
 * once and reuse it: it keeps what it has prepared.
 *
 * Compressed data does not record which raw dictionary it needs, so only the checksum is sure to
 * reveal a wrong one.
 *
 * In one of over 256 KiB, every level finds long matches anywhere.
 *
 * - Matches can refer to it only until the input has filled one window. So the default window grows
 *   to twice its size, and if it is over 256 KiB, `compress` widens that to hold the whole input.
 * - The default window is at most 8 MiB for a dictionary of up to 4 MiB, and otherwise 128 MiB,
 *   which `decompress` and the `zstd` program accept by default. If the receiver lowers
 *   `maxWindowSize`, the sender must set `windowLog` to match.
 * - The first use at a level builds an index, of which it keeps up to four. Some neighbouring
 *   levels share one. At the default level, the index of 12 MiB takes 20 MiB.
 * - Each open stream holds a copy of a large dictionary and its index. Up to four copies are kept
 *   between calls, so that a small input does not pay for making one.
 *
 * @example
 * ```ts
 * import * as zstd from "@keelson/std/compress/zstd";
 *
 * const dictionary = zstd.Dictionary.raw('{"status":"ok","items":[]}');
 * const packed = zstd.compress('{"status":"ok","items":[1]}', { dictionary });
 * const bytes = zstd.decompress(packed, { dictionary, maxOutputLength: 1024 });
 * console.log(new TextDecoder().decode(bytes)); // {"status":"ok","items":[1]}
 * ```
 */
export class Dictionary {
  readonly #prepared: Prepared;

  private constructor(prepared: Prepared) {
    if (!(prepared?.tables instanceof Map)) {
      throw new TypeError("Use Dictionary.from or Dictionary.raw");
    }
    this.#prepared = prepared;
    readPrepared ??= (value) => #prepared in value && value.#prepared;
  }

  /** A trained dictionary, as `zstd --train` writes, if it has that magic number; else a raw one. */
  static from(bytes: Data): Dictionary {
    const copy = checked(bytes);
    const reader = Reader.from(copy);
    const isTrained = reader.buffered().length >= 4 && reader.takeInt("u32", "little") === MAGIC;
    return new Dictionary(isTrained ? prepareTrained(reader) : prepareRaw(copy));
  }

  /** A dictionary of any content, such as an earlier version of a file. */
  static raw(bytes: Data): Dictionary {
    return new Dictionary(prepareRaw(checked(bytes)));
  }

  /** The id that frames name it by, or 0 for a raw dictionary. */
  get id(): number {
    return this.#prepared.id;
  }
}
