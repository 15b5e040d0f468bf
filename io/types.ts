/** The types that readers and writers share. */

/** `T` on the sync classes, and a promise of it on the async ones. */
export type Result<Async extends boolean, T> = Async extends true ? Promise<T> : T;

/** A byte order. */
export type Endian = "big" | "little";

/** An integer type: unsigned or signed, and its bits. */
export type IntType = `${"u" | "i"}${8 | 16 | 24 | 32 | 64}`;

/** An IEEE 754 type. */
export type FloatType = "f32" | "f64";

/** The value of a type: `bigint` for 64-bit integers, else `number`. */
export type NumberOf<T extends IntType | FloatType> = T extends "u64" | "i64" ? bigint : number;

/** The typed array that holds each type. 24-bit integers are widened. */
export type ArrayOf<T extends IntType | FloatType> = {
  u8: Uint8Array<ArrayBuffer>;
  i8: Int8Array<ArrayBuffer>;
  u16: Uint16Array<ArrayBuffer>;
  i16: Int16Array<ArrayBuffer>;
  u24: Uint32Array<ArrayBuffer>;
  i24: Int32Array<ArrayBuffer>;
  u32: Uint32Array<ArrayBuffer>;
  i32: Int32Array<ArrayBuffer>;
  u64: BigUint64Array<ArrayBuffer>;
  i64: BigInt64Array<ArrayBuffer>;
  f32: Float32Array<ArrayBuffer>;
  f64: Float64Array<ArrayBuffer>;
}[T];

/** A byte, or a string of one ASCII character. */
export type Delimiter = number | string;

/** Anything that takes bytes in order, such as a checksum. */
export interface Hasher {
  /** Takes the next bytes. It must not keep or change them. */
  update(bytes: Uint8Array): unknown;
}

/** The options of a reader or a writer that has a buffer. */
export interface BufferOptions {
  /**
   * For a reader, how far `peek…`, `lines` and a `take…` with a delimiter may look. For a writer,
   * how much it holds back until `flush`. The default is 64 KiB.
   */
  capacity?: number | undefined;
}

/** The options of `lines`. */
export interface LinesOptions {
  /**
   * A label that the host's `TextDecoder` knows, such as `"windows-1252"` or `"shift_jis"`; another
   * is a `RangeError`. The default is UTF-8. A byte order mark overrides it, and is not part of the
   * first line. Text with UTF-32's mark is `ReadFailed`.
   */
  encoding?: string | undefined;
  /**
   * Whether a line with invalid text is `ReadFailed`, with its number, and stays unread. By default
   * such text becomes U+FFFD. It reveals a legacy encoding that is read as UTF-8, but cannot tell
   * one single-byte encoding from another.
   */
  fatal?: boolean | undefined;
  /** With `"any"`, a lone CR ends a line too. */
  newline?: "any" | undefined;
}

/** The options of a delimiter search that is not bound by the capacity. */
export interface LimitOptions {
  /** The delimiter must be among this many bytes. There is no limit by default. */
  limit?: number | undefined;
}
