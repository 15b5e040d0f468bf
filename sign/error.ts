/** The cause of a {@linkcode SignError}. */
export type SignErrorCode =
  | "InvalidEncoding"
  | "NonCanonical"
  | "IdentityElement"
  | "WeakPublicKey"
  | "KeyMismatch"
  | "UnsupportedFormat"
  | "AlreadyFinalized";

/**
 * A key or a signature could not be read or used. A wrong signature is `false`, never this error.
 *
 * | `code` | cause |
 * | --- | --- |
 * | `InvalidEncoding` | The key or signature is malformed or of the wrong length, the key is not on the curve, or it is private where a public one is wanted, or the reverse |
 * | `NonCanonical` | The public key's y is not below 2^255 − 19 |
 * | `IdentityElement` | The public key has order 1 or 2 |
 * | `WeakPublicKey` | The public key has order 4 or 8, so anyone can sign for it |
 * | `KeyMismatch` | A private key's halves do not belong together, or a passphrase is wrong |
 * | `UnsupportedFormat` | The key is encrypted, of another algorithm (RSA, EC, X25519…), a certificate, an HMAC secret (`whsec_…`), or a `.p12`, PuTTY or SSH2 file. Or a JWK's `alg` or `use` rules out signing, or `decryptKey` lacks the cipher or finds it too costly |
 * | `AlreadyFinalized` | A `Signer` or `Verifier` was used after it gave its result |
 *
 * An argument of the wrong type or class is a `TypeError`. So is an unknown option, or one in the
 * wrong place, as in `verifyBatch(entries, { context })` or `keys.toPem({ passphrase })`. A
 * `noise`, `blindSeed` or `context` of the wrong length is a `RangeError`.
 *
 * @example
 * ```ts
 * import { PublicKey, SignError } from "@keelson/std/sign/ed25519";
 *
 * try {
 *   PublicKey.parse("not a key");
 * } catch (error) {
 *   if (error instanceof SignError) console.log(error.code); // InvalidEncoding
 * }
 * ```
 */
export class SignError extends Error {
  /** Always `"SignError"`. */
  override readonly name = "SignError";
  /** The cause, for programs. */
  readonly code: SignErrorCode;

  /** Makes an error. Its message must hold no key. */
  constructor(code: SignErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

export function badKey(reason: string, code: SignErrorCode = "InvalidEncoding"): SignError {
  return new SignError(code, `Cannot read the key: ${reason}`);
}
