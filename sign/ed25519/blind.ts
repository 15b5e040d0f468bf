/**
 * Key blinding (draft-irtf-cfrg-signature-key-blinding): both halves of a key are multiplied by a
 * factor hashed from a blind seed and a context.
 *
 * These classes check arguments. The work on secrets, and its wiping, is in ./signing.ts.
 */
import type { Bytes, Data } from "../../internal/bytes.ts";
import { checkOptions } from "../../internal/options.ts";
import type { ForRole, WithRole } from "../formats/role.ts";
import { KeyPair } from "./key_pair.ts";
import { checkValidated, VALIDATED, wrongClass } from "./nominal.ts";
import {
  type BlindOptions,
  type NoiseOptions,
  readBlinding,
  readMessage,
  readNoise,
} from "./options.ts";
import { PublicKey, verifyingKeyOf } from "./public_key.ts";
import { signingKeyOf } from "./secret_key.ts";
import { type Signature, toSignature } from "./signature.ts";
import { blindPublicKey, type SigningKey } from "./signing.ts";

/**
 * A public key that cannot be linked to its origin without the blind seed.
 *
 * @example
 * ```ts
 * import { BlindPublicKey, KeyPair } from "@keelson/std/sign/ed25519";
 *
 * const { publicKey } = KeyPair.generate();
 * const blindSeed = crypto.getRandomValues(new Uint8Array(32));
 * const options = { blindSeed, context: "epoch 7" };
 * const blinded = BlindPublicKey.from(publicKey, options);
 * console.log(blinded.key.equals(publicKey)); // false
 * console.log(blinded.unblind(options).equals(publicKey)); // true
 * ```
 */
export class BlindPublicKey {
  readonly #key: PublicKey;

  private constructor(token: symbol, key: PublicKey) {
    checkValidated(token, "BlindPublicKey.from");
    this.#key = key;
  }

  /** Blinds a public key. This needs no secret key. */
  static from(publicKey: PublicKey, options: BlindOptions): BlindPublicKey {
    const key = verifyingKeyOf(publicKey);
    const { blindSeed, context } = readBlinding(options);
    return BlindPublicKey.fromBytes(blindPublicKey(key, blindSeed, context, { isInverse: false }));
  }

  /** Reads the 32 bytes of a blinded key, as `PublicKey.fromBytes` does. */
  static fromBytes(bytes: ForRole<Bytes, "PublicKey">): BlindPublicKey {
    return new BlindPublicKey(VALIDATED, PublicKey.fromBytes(bytes));
  }

  /** The ordinary public key that verifies the blinded signatures. */
  get key(): PublicKey {
    return this.#key;
  }

  /** The 32 bytes. */
  toBytes(): WithRole<Uint8Array<ArrayBuffer>, "PublicKey"> {
    return this.#key.toBytes();
  }

  /** The original key. Other options than those that blinded it give an unrelated key. */
  unblind(options: BlindOptions): PublicKey {
    const key = verifyingKeyOf(this.#key);
    const { blindSeed, context } = readBlinding(options);
    return PublicKey.fromBytes(blindPublicKey(key, blindSeed, context, { isInverse: true }));
  }
}

/**
 * A key pair whose signatures verify with a blinded public key, by
 * draft-irtf-cfrg-signature-key-blinding. It signs plain Ed25519 only.
 *
 * @example
 * ```ts
 * import { BlindKeyPair, KeyPair } from "@keelson/std/sign/ed25519";
 *
 * const blindSeed = crypto.getRandomValues(new Uint8Array(32));
 * const blind = BlindKeyPair.from(KeyPair.generate(), { blindSeed, context: "epoch 7" });
 * const signature = blind.sign("message", { noise: "random" });
 * console.log(blind.publicKey.key.verify(signature, "message")); // true
 * ```
 */
export class BlindKeyPair {
  /** The public half. */
  readonly publicKey: BlindPublicKey;
  readonly #key: SigningKey;

  private constructor(token: symbol, key: SigningKey) {
    checkValidated(token, "BlindKeyPair.from");
    this.#key = key;
    this.publicKey = BlindPublicKey.fromBytes(key.publicBytes);
    Object.freeze(this);
  }

  /** Blinds a key pair. */
  static from(keys: KeyPair, options: BlindOptions): BlindKeyPair {
    if (!(keys instanceof KeyPair)) throw wrongClass(keys, "keys", "KeyPair.generate or its like");
    const key = signingKeyOf(keys.secretKey);
    const { blindSeed, context } = readBlinding(options);
    return new BlindKeyPair(VALIDATED, key.blind(blindSeed, context));
  }

  /**
   * Makes an ordinary Ed25519 signature, which `publicKey.key` verifies. Pass `noise: "random"`.
   * Bytes of your own must be new for each signature.
   *
   * @example
   * ```ts
   * import { BlindKeyPair, KeyPair } from "@keelson/std/sign/ed25519";
   *
   * const blindSeed = crypto.getRandomValues(new Uint8Array(32));
   * const blind = BlindKeyPair.from(KeyPair.generate(), { blindSeed, context: "epoch 7" });
   * const signature = blind.sign("message", { noise: "random" });
   * console.log(blind.publicKey.key.verify(signature, "message")); // true
   * ```
   */
  sign(message: Data, options: { noise: Bytes | "random" }): Signature;
  /**
   * Makes the draft's deterministic signature. It has the same nonce as the original key uses for a
   * related message: 32 bytes derived from the blind seed, followed by the same message.
   *
   * @deprecated Pass `{ noise: "random" }`. Without noise, whoever knows the blind seed can make the
   * original key sign with the same nonce, and so compute the secret key.
   */
  sign(message: Data, options?: NoiseOptions): Signature;
  sign(message: Data, options?: NoiseOptions): Signature {
    const noise = readNoise(checkOptions(options, ["noise"]));
    return toSignature(this.#key.sign(readMessage(message, {}), noise));
  }
}
