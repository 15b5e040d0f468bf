import { encodeBase64, encodePadded, URL_SAFE } from "../../internal/base64.ts";
import { type Bytes, constantTimeEqual, type Data } from "../../internal/bytes.ts";
import { encodeHex } from "../../internal/hex.ts";
import { checkOptions, checkString } from "../../internal/options.ts";
import { type FieldReader, privateField } from "../../internal/private.ts";
import { badKey } from "../error.ts";
import { encodeBase58 } from "../formats/base58.ts";
import { type Base64String, type HexString, readBytes } from "../formats/encoded.ts";
import { type Jwk, type PublicJwk, readPublicJwk, writePublicJwk } from "../formats/jwk.ts";
import { writeMultikey } from "../formats/multikey.ts";
import {
  decodeNamed,
  describeNamed,
  type ParseOptions,
  readEncoding,
  suggestingBase58,
} from "../formats/named.ts";
import { readPublicPem, writePem } from "../formats/pem.ts";
import { readSpki, writeSpki } from "../formats/pkix.ts";
import type { ForRole, WithRole } from "../formats/role.ts";
import { writeSshLine } from "../formats/ssh_line.ts";
import { readOpenSshText, readPublicText } from "../formats/text.ts";
import { checkValidated, VALIDATED, wrongClass } from "./nominal.ts";
import { readMessage, readVariant, type VariantOptions } from "./options.ts";
import { bytesOfSignature, type Signature } from "./signature.ts";
import { beginVerifier, type Verifier } from "./verifier.ts";
import { challenge, VerifyingKey } from "./verifying.ts";

let readKey: FieldReader<VerifyingKey>;

export function verifyingKeyOf(publicKey: unknown): VerifyingKey {
  const key = privateField(publicKey, readKey);
  if (key) return key;
  throw wrongClass(publicKey, "publicKey", "PublicKey.parse, PublicKey.fromBytes or their like");
}

/**
 * A validated Ed25519 public key. Keep the object if you verify with it often: from its third use
 * it holds 8 KB of tables, which halve the time.
 *
 * @priority 9
 * @example
 * ```ts
 * import { KeyPair, PublicKey } from "@keelson/std/sign/ed25519";
 *
 * const keys = KeyPair.generate();
 * const published: string = keys.publicKey.toHex();
 * console.log(PublicKey.parse(published).verify(keys.sign("message"), "message")); // true
 * ```
 */
export class PublicKey {
  readonly #key: VerifyingKey;

  private constructor(token: symbol, key: VerifyingKey) {
    checkValidated(token, "PublicKey.fromBytes");
    this.#key = key;
    readKey ??= (value) => #key in value && value.#key;
  }

  /**
   * Reads 32 bytes in the one encoding that you name. Base58 is read only in this way.
   *
   * @example
   * ```ts
   * import { PublicKey } from "@keelson/std/sign/ed25519";
   *
   * const address = "A7snJWbgthrzGb57WEMCe9KxsC53MECt3sZnvptppfk";
   * console.log(PublicKey.parse(address, { encoding: "base58" }).toHex()); // 02560060…
   * ```
   */
  static parse(text: ForRole<string, "PublicKey">, options: ParseOptions | undefined): PublicKey;
  /**
   * Reads a key from text: hexadecimal, base64 or base64url of its 32 bytes or of its SPKI;
   * `whpk_…`; PEM; a JWK's JSON; an OpenSSH line; a Multikey; or a `did:key`. Throws for text that
   * is plainly a private key. Base58, such as a Solana address, needs `{ encoding }`: without it,
   * some addresses are read as the base64 of another key.
   *
   * - Space or quotes around the text, wrapped lines, either letter case of hexadecimal and missing
   *   padding are fine. So are CRLF, a byte order mark, and a UTF-16 file that was read as UTF-8.
   * - PEM may be indented, and have text or certificates around it, but must hold exactly one
   *   public key. Its newlines may be spaces or a literal `\n`, as in an environment variable.
   * - A `did:key` may repeat its Multikey after `#`.
   *
   * @example
   * ```ts
   * import { PublicKey } from "@keelson/std/sign/ed25519";
   *
   * const hex = "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a";
   * const key = PublicKey.parse(hex);
   * console.log(key.toOpenSsh()); // ssh-ed25519 AAAAC3NzaC1lZDI1NTE5…
   * console.log(PublicKey.parse(key.toPem()).equals(key)); // true
   * ```
   */
  static parse(text: ForRole<string, "PublicKey">): PublicKey;
  static parse(text: ForRole<string, "PublicKey">, options?: ParseOptions): PublicKey {
    checkString(text, "text");
    const encoding = readEncoding(options);
    if (encoding === undefined) {
      return suggestingBase58(text, [32], () => PublicKey.fromBytes(readPublicText(text)));
    }
    const bytes = decodeNamed(text, encoding, [32]);
    if (!bytes) throw badKey(describeNamed(text, encoding, [32]));
    return PublicKey.fromBytes(bytes);
  }

  /**
   * Reads 32 bytes. Throws for a key that is not canonical, not on the curve, or of small order.
   *
   * @example
   * ```ts
   * import { KeyPair, PublicKey } from "@keelson/std/sign/ed25519";
   *
   * const { publicKey } = KeyPair.generate();
   * console.log(PublicKey.fromBytes(publicKey.toBytes()).equals(publicKey)); // true
   * ```
   */
  static fromBytes(bytes: ForRole<Bytes, "PublicKey">): PublicKey {
    return readBytes(bytes, { name: "bytes", owner: "PublicKey" }, (view) => {
      const { length } = view;
      if (length === 32) return new PublicKey(VALIDATED, new VerifyingKey(view));
      const hint = { 44: "; for DER, use PublicKey.fromSpki", 64: "; is it a secret key?" }[length];
      throw badKey(`a public key has 32 bytes, and this has ${length}${hint ?? ""}`);
    });
  }

  /** Reads a `PUBLIC KEY` block, with any text around it. */
  static fromPem(text: ForRole<string, "PublicKey">): PublicKey {
    return PublicKey.fromBytes(readPublicPem(checkString(text, "text")));
  }

  /** Reads a SubjectPublicKeyInfo (RFC 8410) in DER, or in BER nested up to 30 deep. */
  static fromSpki(der: ForRole<Bytes, "PublicKey">): PublicKey {
    return PublicKey.fromBytes(readBytes(der, { name: "der", owner: "PublicKey" }, readSpki));
  }

  /**
   * Reads a JSON Web Key (RFC 8037). Of a private one it takes the public half.
   *
   * Its `alg`, if present, must be `"EdDSA"` or `"Ed25519"`, and its `use` must be `"sig"`. Other
   * members are ignored.
   */
  static fromJwk(jwk: Jwk): PublicKey {
    return PublicKey.fromBytes(readPublicJwk(jwk));
  }

  /**
   * Reads `ssh-ed25519 AAAA… comment`, also as a line of `authorized_keys` or `known_hosts`. Its
   * options, hosts and marker are passed over, not enforced: that holds for `@revoked` too.
   */
  static fromOpenSsh(line: ForRole<string, "PublicKey">): PublicKey {
    return PublicKey.fromBytes(readOpenSshText(checkString(line, "line")));
  }

  /** The 32 bytes. */
  toBytes(): WithRole<Uint8Array<ArrayBuffer>, "PublicKey"> {
    return this.#key.bytes.slice();
  }

  /** The 32 bytes in lower-case hexadecimal. */
  toHex(): HexString<"PublicKey"> {
    return encodeHex(this.#key.bytes) as HexString<"PublicKey">;
  }

  /** The 32 bytes in standard base64, with padding. */
  toBase64(): Base64String<"PublicKey"> {
    return encodePadded(this.#key.bytes) as Base64String<"PublicKey">;
  }

  /** The 32 bytes in base64url, without padding, as a JWT or a cookie holds them. */
  toBase64Url(): WithRole<string, "PublicKey"> {
    return encodeBase64(this.#key.bytes, URL_SAFE);
  }

  /** The 32 bytes in base58, as Solana writes them. Read it with `{ encoding: "base58" }`. */
  toBase58(): WithRole<string, "PublicKey"> {
    return encodeBase58(this.#key.bytes);
  }

  /** What a template string shows: the base64, which `parse` reads back. */
  toString(): WithRole<string, "PublicKey"> {
    return this.toBase64();
  }

  /** What `JSON.stringify` writes: the base64, which `parse` reads back. */
  toJSON(): WithRole<string, "PublicKey"> {
    return this.toBase64();
  }

  /** A `PUBLIC KEY` block, which ends with a newline. */
  toPem(): WithRole<string, "PublicKey"> {
    return writePem("PUBLIC KEY", this.toSpki());
  }

  /** A SubjectPublicKeyInfo in DER. */
  toSpki(): WithRole<Uint8Array<ArrayBuffer>, "PublicKey"> {
    return writeSpki(this.#key.bytes);
  }

  /** A JSON Web Key. */
  toJwk(): WithRole<PublicJwk, "PublicKey"> {
    return writePublicJwk(this.#key.bytes);
  }

  /** A Multikey, `z6Mk…`. With `did:key:` before it, it is the key's DID. */
  toMultikey(): WithRole<string, "PublicKey"> {
    return writeMultikey(this.#key.bytes);
  }

  /** An `ssh-ed25519` line, without a newline. */
  toOpenSsh(comment: string = ""): WithRole<string, "PublicKey"> {
    return writeSshLine(this.#key.bytes, checkString(comment, "comment"));
  }

  /** Whether both are the same key. */
  equals(other: PublicKey): boolean {
    return constantTimeEqual(this.#key.bytes, verifyingKeyOf(other).bytes);
  }

  /**
   * Whether `signature` is this key's signature of `message`. The `null` that `Signature.tryParse`
   * may give is `false`. It uses RFC 8032's cofactored equation, so `verifyBatch` always agrees
   * with it.
   *
   * @example
   * ```ts
   * import { KeyPair } from "@keelson/std/sign/ed25519";
   *
   * const keys = KeyPair.generate();
   * const signature = keys.sign("message");
   * console.log(keys.publicKey.verify(signature, "message")); // true
   * console.log(keys.publicKey.verify(signature, "massage")); // false
   * ```
   */
  verify(signature: Signature | null, message: Data, options?: VariantOptions): boolean {
    return this.#verify(signature, message, options, false);
  }

  /**
   * Like `verify`, by RFC 8032's cofactorless equation. The two differ only on crafted signatures,
   * so use this one where a protocol asks for it. It is not ed25519-dalek's `verify_strict`, which
   * also refuses an R of order 4 or 8.
   *
   * @example
   * ```ts
   * import { KeyPair } from "@keelson/std/sign/ed25519";
   *
   * const keys = KeyPair.generate();
   * console.log(keys.publicKey.verifyStrict(keys.sign("message"), "message")); // true
   * ```
   */
  verifyStrict(signature: Signature | null, message: Data, options?: VariantOptions): boolean {
    return this.#verify(signature, message, options, true);
  }

  /**
   * Begins to check a message that comes in pieces.
   *
   * @example
   * ```ts
   * import { KeyPair } from "@keelson/std/sign/ed25519";
   *
   * const keys = KeyPair.generate();
   * const verifier = keys.publicKey.verifier(keys.sign("hello, world"));
   * console.log(verifier.update("hello, ").update("world").verify()); // true
   * ```
   */
  verifier(signature: Signature, options?: VariantOptions): Verifier;
  /** The same with no options, which can be the callback of an array's `map`. */
  verifier(signature: Signature): Verifier;
  verifier(signature: Signature, options?: VariantOptions): Verifier {
    const isFromMap = typeof options === "number" && arguments.length === 3;
    const variant = readVariant(isFromMap ? {} : checkOptions(options, ["context", "prehash"]));
    return beginVerifier(this.#key, bytesOfSignature(signature), variant);
  }

  #verify(signature: unknown, message: unknown, options: unknown, isStrict: boolean): boolean {
    const bytes = signature === null ? null : bytesOfSignature(signature);
    const signed = readMessage(message, checkOptions(options, ["context", "prehash"]));
    if (bytes === null) return false;
    challenge(this.#key, bytes, signed);
    return this.#key.check(bytes, isStrict);
  }
}
