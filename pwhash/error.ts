/** The cause of a {@linkcode PwhashError}. */
export type PwhashErrorCode =
  | "InvalidEncoding"
  | "UnsupportedFormat"
  | "WeakParameters"
  | "LimitExceeded"
  | "PasswordTooLong"
  | "UnknownPepper"
  | "OutOfMemory"
  | "Overloaded";

/**
 * A hash could not be made, read or checked. A wrong password is `false`, never this error.
 *
 * | `code` | cause |
 * | --- | --- |
 * | `InvalidEncoding` | The stored hash is malformed, cut off, over 16,384 characters, or has impossible parameters |
 * | `UnsupportedFormat` | It is of an algorithm or version that Keelson lacks. The message names a known one |
 * | `WeakParameters` | An option is below what the algorithm allows |
 * | `LimitExceeded` | The stored hash asks for more than `limits`, or a legacy one does with a password this long |
 * | `PasswordTooLong` | The password is over `maxPasswordBytes`, or over bcrypt's 72 bytes with `longPasswords: "reject"` |
 * | `UnknownPepper` | The stored hash has a `keyid` that is not in the hasher's `pepper.keys` |
 * | `OutOfMemory` | The hash does not fit WebAssembly's 4 GiB, or the host refused the memory. The next call works |
 * | `Overloaded` | The hasher has `maxPending` unfinished calls. Answer with status 503 |
 *
 * A missing, unknown or ill-typed option is a `TypeError`, and one out of range a `RangeError`.
 *
 * @example
 * ```ts
 * import { parseHash, PwhashError } from "@keelson/std/pwhash";
 *
 * try {
 *   parseHash("not a hash");
 * } catch (error) {
 *   if (error instanceof PwhashError) console.log(error.code); // InvalidEncoding
 * }
 * ```
 */
export class PwhashError extends Error {
  /** Always `"PwhashError"`. */
  override readonly name = "PwhashError";
  /** The cause, for programs. */
  readonly code: PwhashErrorCode;

  /** Makes an error. Its message must hold no password, key or hash. */
  constructor(code: PwhashErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}
