/**
 * Ed25519 signatures, with batches, streams, key blinding, and keys in the formats people have.
 *
 * ```ts
 * import { ed25519 } from "@keelson/std/sign";
 *
 * const keys = ed25519.KeyPair.generate();
 * const signature = keys.sign("message");
 * console.log(keys.publicKey.verify(signature, "message")); // true
 * ```
 *
 * The namespace `ed25519` is the entry point {@linkcode [sign/ed25519]}.
 *
 * | to | use |
 * | --- | --- |
 * | Check a signature | {@linkcode [sign/ed25519].PublicKey ed25519.PublicKey} and {@linkcode [sign/ed25519].Signature ed25519.Signature} |
 * | Sign, and make or read a private key | {@linkcode [sign/ed25519].KeyPair ed25519.KeyPair} |
 * | Check many at once | {@linkcode [sign/ed25519].verifyBatch ed25519.verifyBatch} |
 * | Open a key that has a passphrase | {@linkcode [sign/encrypted].decryptKey decryptKey} |
 *
 * @module
 */
// The tag only keeps a second, partial copy of each namespace out of the reference.
/**
 * Public, and documented as the entry point `sign/ed25519`.
 * @internal
 */
export * as ed25519 from "./ed25519/mod.ts";
export { SignError, type SignErrorCode } from "./error.ts";
export type { Borrowed, Bytes, Data } from "../internal/bytes.ts";
export type { ForRole, Role, WithRole } from "./formats/role.ts";
