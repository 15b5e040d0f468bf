import { type Bytes, type Data, randomBytes } from "../../internal/bytes.ts";
import { checkOptions, checkString, refuseArgument } from "../../internal/options.ts";
import { badKey } from "../error.ts";
import { readBytes } from "../formats/encoded.ts";
import { type Jwk, type PrivateJwk, readPrivateJwk, writePrivateJwk } from "../formats/jwk.ts";
import {
  decodeNamed,
  describeNamed,
  type ParseOptions,
  readEncoding,
  suggestingBase58,
} from "../formats/named.ts";
import { once, splitBareKey } from "../formats/parts.ts";
import { readPrivatePem, writePem } from "../formats/pem.ts";
import { readPkcs8, writePkcs8 } from "../formats/pkix.ts";
import type { ForRole, WithRole } from "../formats/role.ts";
import { readPrivateText } from "../formats/text.ts";
import { checkValidated, VALIDATED } from "./nominal.ts";
import { readMessage, readNoise, readVariant, type SignOptions } from "./options.ts";
import { PublicKey } from "./public_key.ts";
import { type SecretKey, signingKeyOf, toSecretKey } from "./secret_key.ts";
import { type Signature, toSignature } from "./signature.ts";
import { beginSigner, type Signer } from "./signer.ts";
import type { SigningKey } from "./signing.ts";

const NOT_ENCRYPTED = "for a passphrase, use encryptKey";

/**
 * An Ed25519 secret key with its public key.
 *
 * @priority 9
 * @example
 * ```ts
 * import { KeyPair } from "@keelson/std/sign/ed25519";
 *
 * const keys = KeyPair.generate();
 * const signature = keys.sign("message");
 * console.log(keys.publicKey.verify(signature, "message")); // true
 * ```
 */
export class KeyPair {
  /** The public half. */
  readonly publicKey: PublicKey;
  /** The secret half. */
  readonly secretKey: SecretKey;
  readonly #key: SigningKey;

  private constructor(token: symbol, secretKey: SecretKey) {
    checkValidated(token, "KeyPair.generate");
    this.#key = signingKeyOf(secretKey);
    this.publicKey = PublicKey.fromBytes(this.#key.publicBytes);
    this.secretKey = secretKey;
    Object.freeze(this);
  }

  /**
   * A new random key pair.
   *
   * @example
   * ```ts
   * import { KeyPair } from "@keelson/std/sign/ed25519";
   *
   * const keys = KeyPair.generate();
   * console.log(keys.publicKey.toOpenSsh()); // ssh-ed25519 AAAA…
   * ```
   */
  static generate(): KeyPair {
    return once(randomBytes(32), KeyPair.fromSeed);
  }

  /**
   * Reads 32 or 64 bytes in the one encoding that you name. Base58 is read only in this way.
   *
   * @example
   * ```ts
   * import { KeyPair } from "@keelson/std/sign/ed25519";
   *
   * const seed = "a6X2E8GuRTEJYAjaSuKH6TmJDP4AshaSVQMGXTbcSm4";
   * console.log(KeyPair.parse(seed, { encoding: "base58" }).publicKey.toHex()); // 19fe77fb…
   * ```
   */
  static parse(text: ForRole<string, "SecretKey">, options: ParseOptions | undefined): KeyPair;
  /**
   * Reads a private key from text: hexadecimal, base64 or base64url of its 32 or 64 bytes or of its
   * PKCS#8; `whsk_…`; PEM; a JWK's JSON; or a secret Multikey. Any 32 bytes are taken for a seed,
   * even a public key. Base58 needs `{ encoding }`: without it, it may be read as another key.
   *
   * It is as lenient as `PublicKey.parse`, and PEM must hold exactly one private key. Where a key
   * carries its public half, the two are checked against each other.
   *
   * @example
   * ```ts
   * import { KeyPair } from "@keelson/std/sign/ed25519";
   *
   * const keys = KeyPair.parse("9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60");
   * console.log(keys.publicKey.toHex()); // d75a980182b10ab7…
   * ```
   */
  static parse(text: ForRole<string, "SecretKey">): KeyPair;
  static parse(text: ForRole<string, "SecretKey">, options?: ParseOptions): KeyPair {
    checkString(text, "text");
    const encoding = readEncoding(options), lengths = [32, 64];
    if (encoding === undefined) {
      const read = () => readPrivateText(text, toSecretKey);
      return KeyPair.fromSecretKey(suggestingBase58(text, lengths, read));
    }
    const bytes = decodeNamed(text, encoding, lengths);
    if (!bytes) throw badKey(describeNamed(text, encoding, lengths));
    return KeyPair.fromSecretKey(once(bytes, () => toSecretKey(splitBareKey(bytes))));
  }

  /**
   * The key pair of 32 secret bytes. The same bytes always give the same keys.
   *
   * @example
   * ```ts
   * import { KeyPair } from "@keelson/std/sign/ed25519";
   *
   * const seed = crypto.getRandomValues(new Uint8Array(32));
   * const keys = KeyPair.fromSeed(seed);
   * console.log(KeyPair.fromSeed(seed).publicKey.equals(keys.publicKey)); // true
   * ```
   */
  static fromSeed(seed: ForRole<Bytes, "SecretKey">): KeyPair {
    return readBytes(seed, { name: "seed", owner: "KeyPair" }, (view) => {
      const { length } = view;
      if (length === 32) return KeyPair.fromSecretKey(toSecretKey({ seed: view, publicKeys: [] }));
      const hint = length === 64 ? "; for a secret key, use SecretKey.fromBytes" : "";
      throw badKey(`a seed has 32 bytes, and this has ${length}${hint}`);
    });
  }

  /** The key pair of a secret key. */
  static fromSecretKey(secretKey: SecretKey): KeyPair {
    return new KeyPair(VALIDATED, secretKey);
  }

  /**
   * Reads an unencrypted `PRIVATE KEY` or `OPENSSH PRIVATE KEY` block, with any text around it.
   *
   * @example
   * ```ts
   * import { KeyPair } from "@keelson/std/sign/ed25519";
   *
   * const keys = KeyPair.generate();
   * const pem = keys.toPem(); // -----BEGIN PRIVATE KEY-----…
   * console.log(KeyPair.fromPem(pem).publicKey.equals(keys.publicKey)); // true
   * ```
   */
  static fromPem(text: ForRole<string, "SecretKey">): KeyPair {
    return KeyPair.fromSecretKey(readPrivatePem(checkString(text, "text"), toSecretKey));
  }

  /** Reads PKCS#8 (RFC 8410), version 1 or 2, in DER, or in BER nested up to 30 deep. */
  static fromPkcs8(der: ForRole<Bytes, "SecretKey">): KeyPair {
    return readBytes(der, { name: "der", owner: "KeyPair" }, (view) => {
      return KeyPair.fromSecretKey(readPkcs8(view, toSecretKey));
    });
  }

  /** Reads a private JSON Web Key (RFC 8037). */
  static fromJwk(jwk: ForRole<Jwk, "SecretKey"> | (Jwk & { readonly d: string })): KeyPair {
    const parts = readPrivateJwk(jwk);
    return KeyPair.fromSecretKey(once(parts.seed, () => toSecretKey(parts)));
  }

  /**
   * Signs a message. Without `noise`, the same message always gives the same signature.
   *
   * @example
   * ```ts
   * import { KeyPair } from "@keelson/std/sign/ed25519";
   *
   * const keys = KeyPair.generate();
   * const signature = keys.sign("42", { context: "invoice" }); // the context is optional
   * console.log(keys.publicKey.verify(signature, "42", { context: "invoice" })); // true
   * console.log(keys.publicKey.verify(signature, "42")); // false
   * ```
   */
  sign(message: Data, options?: SignOptions): Signature {
    const fields = checkOptions(options, ["noise", "context", "prehash"]);
    return toSignature(this.#key.sign(readMessage(message, fields), readNoise(fields)));
  }

  /**
   * Begins to sign a message that comes in pieces.
   *
   * @example
   * ```ts
   * import { KeyPair } from "@keelson/std/sign/ed25519";
   *
   * const keys = KeyPair.generate();
   * const signature = keys.signer().update("hello, ").update("world").finalize();
   * console.log(keys.publicKey.verify(signature, "hello, world")); // true
   * ```
   */
  signer(options?: SignOptions): Signer {
    const fields = checkOptions(options, ["noise", "context", "prehash"]);
    return beginSigner(this.#key, readVariant(fields), readNoise(fields));
  }

  /** A `PRIVATE KEY` block, which ends with a newline. It is not encrypted. */
  toPem(): WithRole<string, "SecretKey"> {
    refuseArgument(arguments[0], "toPem", NOT_ENCRYPTED);
    return once(this.toPkcs8(), (der) => writePem("PRIVATE KEY", der));
  }

  /** PKCS#8 in DER, in version 1, which every other library reads. */
  toPkcs8(): WithRole<Uint8Array<ArrayBuffer>, "SecretKey"> {
    refuseArgument(arguments[0], "toPkcs8", NOT_ENCRYPTED);
    return once(this.secretKey.seed(), writePkcs8);
  }

  /**
   * A private JSON Web Key.
   *
   * It is assignable to a `PublicJwk`, but publish only `publicKey.toJwk()`.
   */
  toJwk(): WithRole<PrivateJwk, "SecretKey"> {
    refuseArgument(arguments[0], "toJwk", NOT_ENCRYPTED);
    return once(this.secretKey.seed(), (seed) => writePrivateJwk(seed, this.#key.publicBytes));
  }
}
