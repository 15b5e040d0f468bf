/** The cause of an {@linkcode IoError}. */
export type IoErrorCode =
  | "EndOfStream"
  | "StreamTooLong"
  | "ReadFailed"
  | "WriteFailed"
  | "Overflow"
  | "InvalidEnumTag";

/**
 * Reading or writing failed. A source's or a sink's own error is the `cause`.
 *
 * | `code` | cause |
 * | --- | --- |
 * | `EndOfStream` | The stream ended too soon |
 * | `StreamTooLong` | The capacity or a `limit` was passed |
 * | `ReadFailed` | The source failed, the reader is closed, or `lines` cannot read the text |
 * | `WriteFailed` | The sink failed, or the writer is full, closed or aborted |
 * | `Overflow` | A LEB128 value does not fit its type. It is consumed |
 * | `InvalidEnumTag` | An integer is none of the enum's values. It is consumed |
 *
 * A wrong argument is a `TypeError` or a `RangeError`.
 *
 * @example
 * ```ts
 * import { IoError, Reader } from "@keelson/std/io";
 *
 * try {
 *   Reader.from("abc").take(4);
 * } catch (error) {
 *   if (error instanceof IoError) console.log(error.code); // EndOfStream
 * }
 * ```
 */
export class IoError extends Error {
  /** Always `"IoError"`. */
  override readonly name = "IoError";
  /** The cause, for programs. */
  readonly code: IoErrorCode;

  /** Makes an error. */
  constructor(code: IoErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}
