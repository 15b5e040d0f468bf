/** The cause of a {@linkcode CompressError}. */
export type CompressErrorCode =
  | "BadHeader"
  | "CorruptData"
  | "UnexpectedEnd"
  | "ChecksumMismatch"
  | "SizeMismatch"
  | "TrailingData"
  | "OutputTooLarge"
  | "WindowTooLarge"
  | "DictionaryRequired"
  | "DictionaryMismatch"
  | "Unsupported";

/**
 * Compressed data could not be decoded.
 *
 * | `code` | cause |
 * | --- | --- |
 * | `BadHeader` | The data is not of this format. The message says what it looks like |
 * | `CorruptData` | The compressed data is invalid |
 * | `UnexpectedEnd` | The data is cut off |
 * | `ChecksumMismatch`, `SizeMismatch` | The output is not what the data states |
 * | `TrailingData` | Other bytes follow the data |
 * | `OutputTooLarge` | The output would pass `maxOutputLength`, or a request takes too much work |
 * | `WindowTooLarge` | The data needs a window over `maxWindowSize` |
 * | `DictionaryRequired`, `DictionaryMismatch` | The data needs a dictionary, or another one |
 * | `Unsupported` | The data needs a filter, check, flag or extension that the library lacks |
 *
 * A wrong argument is a `TypeError` or a `RangeError`, and a reader's or writer's failure its
 * `IoError`.
 *
 * A zip, bzip2, 7z or LZ4 file is `BadHeader` in every format, and for plain text the message adds
 * that it looks like text. This guess is made only after a fault, so it never refuses valid data.
 * It can delay the error: while the input is the start of such a file, a reader, stream or session
 * waits for more, up to 14 bytes in all.
 *
 * @priority 1
 * @example
 * ```ts
 * import { CompressError, gzip } from "@keelson/std/compress";
 *
 * try {
 *   gzip.decompress(gzip.compress("hello"), { maxOutputLength: 4 });
 * } catch (error) {
 *   if (error instanceof CompressError) console.log(error.code); // OutputTooLarge
 * }
 * ```
 */
export class CompressError extends Error {
  /** Always `"CompressError"`. */
  override readonly name = "CompressError";
  /** The cause, for programs. */
  readonly code: CompressErrorCode;
  /** How many bytes into the compressed data the decoder was when it found the fault. */
  readonly offset: number;

  /** Makes an error. */
  constructor(
    code: CompressErrorCode,
    message: string,
    options?: { offset?: number; cause?: unknown },
  ) {
    super(message, options);
    this.code = code;
    this.offset = options?.offset ?? 0;
  }
}

/** What a decoder throws. Its caller adds the format and the offset, to make a `CompressError`. */
export class Fault {
  readonly code: CompressErrorCode;
  readonly reason: string;

  constructor(code: CompressErrorCode, reason: string) {
    this.code = code;
    this.reason = reason;
  }
}

export function cutOff(): Fault {
  return new Fault("UnexpectedEnd", "the data is cut off");
}
