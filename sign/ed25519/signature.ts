import { encodeBase64, encodePadded, URL_SAFE } from "../../internal/base64.ts";
import type { Bytes } from "../../internal/bytes.ts";
import { encodeHex } from "../../internal/hex.ts";
import { checkString } from "../../internal/options.ts";
import { type FieldReader, privateField } from "../../internal/private.ts";
import { SignError } from "../error.ts";
import { encodeBase58 } from "../formats/base58.ts";
import {
  type Base64String,
  decodeDigits,
  describeDigits,
  type HexString,
  readBytes,
  unquote,
  unwrap,
} from "../formats/encoded.ts";
import {
  decodeNamed,
  describeNamed,
  type ParseOptions,
  readEncoding,
  suggestingBase58,
} from "../formats/named.ts";
import { tidy } from "../formats/parts.ts";
import type { ForRole, WithRole } from "../formats/role.ts";
import { describeToolFile } from "../formats/signing_tools.ts";
import { checkValidated, construct, wrongClass } from "./nominal.ts";

/** Takes over 64 bytes. */
export function toSignature(bytes: Uint8Array): Signature {
  return construct(Signature, bytes);
}

let readField: FieldReader<Uint8Array>;

export function bytesOfSignature(signature: unknown): Uint8Array {
  const bytes = privateField(signature, readField);
  if (bytes) return bytes;
  throw wrongClass(signature, "signature", "sign, Signature.parse or Signature.fromBytes");
}

/** No text of a signature is longer, so a long header is not decoded. */
const HEX_LENGTH = 128;

function badSignature(reason: string): SignError {
  return new SignError("InvalidEncoding", `Cannot read the signature: ${reason}`);
}

function digitsOf(text: string): string {
  return unwrap(unquote(tidy(text)));
}

function decodeByShape(text: string): Uint8Array | undefined {
  const digits = digitsOf(text);
  return digits.length <= HEX_LENGTH ? decodeDigits(digits) : undefined;
}

/** Says why a text holds no signature in any of the encodings that its shape can show. */
function describeText(text: string): string {
  const digits = digitsOf(text);
  if (/^v\d+[a-z]?,/.test(digits)) {
    return 'it begins with a version, such as "v1a,"; pass what follows the comma';
  }
  return describeToolFile(digits) ?? describeDigits(digits, "64 bytes");
}

/**
 * An Ed25519 signature.
 *
 * @priority 8
 * @example
 * ```ts
 * import { KeyPair } from "@keelson/std/sign/ed25519";
 *
 * const signature = KeyPair.generate().sign("message");
 * console.log(signature.toBytes().length); // 64
 * console.log(JSON.stringify({ signature })); // {"signature":"…=="}
 * ```
 */
export class Signature {
  readonly #bytes: Uint8Array;

  private constructor(token: symbol, bytes: Uint8Array) {
    checkValidated(token, "Signature.fromBytes");
    this.#bytes = bytes;
    readField ??= (value) => #bytes in value && value.#bytes;
  }

  /**
   * Reads 64 bytes in the one encoding that you name. Base58 is read only in this way.
   *
   * @example
   * ```ts
   * import { KeyPair, Signature } from "@keelson/std/sign/ed25519";
   *
   * const sent = KeyPair.generate().sign("message").toBase58();
   * console.log(Signature.parse(sent, { encoding: "base58" }).toBytes().length); // 64
   * ```
   */
  static parse(text: ForRole<string, "Signature">, options: ParseOptions | undefined): Signature;
  /**
   * Reads 64 bytes from hexadecimal, base64 or base64url. Base58 needs `{ encoding }`.
   *
   * @example
   * ```ts
   * import { KeyPair, Signature } from "@keelson/std/sign/ed25519";
   *
   * const keys = KeyPair.generate();
   * const sent: string = keys.sign("message").toBase64();
   * console.log(keys.publicKey.verify(Signature.parse(sent), "message")); // true
   * ```
   */
  static parse(text: ForRole<string, "Signature">): Signature;
  static parse(text: ForRole<string, "Signature">, options?: ParseOptions): Signature {
    const encoding = readEncoding(options);
    const signature = Signature.tryParse(checkString(text, "text"), { encoding });
    if (signature) return signature;
    if (encoding) throw badSignature(describeNamed(text, encoding, [64]));
    return suggestingBase58(text, [64], () => {
      throw badSignature(describeText(text));
    });
  }

  /**
   * Like `parse`, but gives `null` where that throws a `SignError`. With `{ encoding }` a signature
   * has exactly one text, so a list of revoked tokens can be keyed by it.
   *
   * @example
   * ```ts
   * import { KeyPair, Signature } from "@keelson/std/sign/ed25519";
   *
   * const sent = KeyPair.generate().sign("message").toBase64Url();
   * console.log(Signature.tryParse(sent, { encoding: "base64url" }) !== null); // true
   * console.log(Signature.tryParse(`${sent}==`, { encoding: "base64url" })); // null
   * ```
   */
  static tryParse(
    text: ForRole<string, "Signature"> | null | undefined,
    options: ParseOptions | undefined,
  ): Signature | null;
  /**
   * Like `parse`, but gives `null` where that throws. `verify` takes `null`, so a missing or
   * malformed header is a wrong signature like any other.
   *
   * @example
   * ```ts
   * import { KeyPair, Signature } from "@keelson/std/sign/ed25519";
   *
   * const signature = Signature.tryParse(new Headers().get("x-signature-ed25519"));
   * console.log(signature); // null
   * console.log(KeyPair.generate().publicKey.verify(signature, "message")); // false
   * ```
   */
  static tryParse(text: ForRole<string, "Signature"> | null | undefined): Signature | null;
  static tryParse(
    text: ForRole<string, "Signature"> | null | undefined,
    options?: ParseOptions,
  ): Signature | null {
    const encoding = readEncoding(options);
    if (typeof text !== "string") return null;
    const bytes = encoding ? decodeNamed(text, encoding, [64]) : decodeByShape(text);
    return bytes?.length === 64 ? toSignature(bytes) : null;
  }

  /**
   * Reads 64 bytes, and checks only that length. A signature that is malformed in another way
   * verifies as `false`.
   *
   * @example
   * ```ts
   * import { KeyPair, Signature } from "@keelson/std/sign/ed25519";
   *
   * const keys = KeyPair.generate();
   * const sent: Uint8Array = keys.sign("message").toBytes();
   * console.log(keys.publicKey.verify(Signature.fromBytes(sent), "message")); // true
   * ```
   */
  static fromBytes(bytes: ForRole<Bytes, "Signature">): Signature {
    return readBytes(bytes, { name: "bytes", owner: "Signature" }, (view) => {
      if (view.length === 64) return toSignature(view.slice());
      throw badSignature(`it has ${view.length} bytes, not 64`);
    });
  }

  /** The 64 bytes: R, then S. */
  toBytes(): WithRole<Uint8Array<ArrayBuffer>, "Signature"> {
    return this.#bytes.slice();
  }

  /** The 64 bytes in lower-case hexadecimal. */
  toHex(): HexString<"Signature"> {
    return encodeHex(this.#bytes) as HexString<"Signature">;
  }

  /** The 64 bytes in standard base64, with padding. */
  toBase64(): Base64String<"Signature"> {
    return encodePadded(this.#bytes) as Base64String<"Signature">;
  }

  /** The 64 bytes in base64url, without padding, as a JWT or a cookie holds them. */
  toBase64Url(): WithRole<string, "Signature"> {
    return encodeBase64(this.#bytes, URL_SAFE);
  }

  /** The 64 bytes in base58, as Solana writes them. Read it with `{ encoding: "base58" }`. */
  toBase58(): WithRole<string, "Signature"> {
    return encodeBase58(this.#bytes);
  }

  /** What a template string shows: the base64, which `parse` reads back. */
  toString(): WithRole<string, "Signature"> {
    return this.toBase64();
  }

  /** What `JSON.stringify` writes: the base64, which `parse` reads back. */
  toJSON(): WithRole<string, "Signature"> {
    return this.toBase64();
  }
}
