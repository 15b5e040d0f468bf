/** The options of signing, verifying and blinding. */
import { type Bytes, type Data, dataToBytes, randomBytes, toBytes } from "../../internal/bytes.ts";
import { checkBoolean, checkObject, type Fields } from "../../internal/options.ts";
import type { ForRole } from "../formats/role.ts";
import { engine, hash } from "./engine.ts";
import { DIGEST, DIGEST_SIZE } from "./layout.ts";

/** Selects a variant of RFC 8032. A signature verifies only with the options that made it. */
export interface VariantOptions {
  /** Up to 255 bytes that say what the signature is for. Even if empty, it selects Ed25519ctx. */
  context?: Data | undefined;
  /** Selects Ed25519ph, which signs the SHA-512 of the message. Pass the message, not its hash. */
  prehash?: boolean | undefined;
}

/** The option that every way to sign has. */
export interface NoiseOptions {
  /**
   * 32 bytes to mix into the nonce, the secret number behind each signature, or `"random"` for
   * fresh ones each time. The result verifies like any other. Random ones defend against fault
   * attacks, in which someone who can make the hardware miscompute learns the key from two
   * signatures of one message.
   */
  noise?: Bytes | "random" | undefined;
}

/** The options of `KeyPair.sign` and `KeyPair.signer`. */
export interface SignOptions extends VariantOptions, NoiseOptions {}

/** What determines a blinded key. */
export interface BlindOptions {
  /** 32 secret bytes. Whoever has them can link the blinded key to its origin. */
  blindSeed: ForRole<Bytes, "SecretKey">;
  /** Tells apart the keys that one seed gives. It may be empty. */
  context: Data;
}

/** Checked `VariantOptions`: the `dom2` of RFC 8032, and whether it is Ed25519ph. */
export interface Variant {
  readonly domain: Uint8Array;
  readonly isHashed: boolean;
}

/** What is signed, and the `dom2` of RFC 8032 that goes before it. */
export interface Message {
  readonly domain: Uint8Array;
  readonly body: Uint8Array;
}

const NOTHING = /* @__PURE__ */ new Uint8Array(0);
const DOMAIN = /* @__PURE__ */ dataToBytes("SigEd25519 no Ed25519 collisions", "domain");

export function readVariant({ context, prehash }: Fields): Variant {
  const isHashed = checkBoolean(prehash, "prehash", false);
  if (context === undefined && !isHashed) return { domain: NOTHING, isHashed };
  const label = context === undefined ? NOTHING : dataToBytes(context, "context");
  if (label.length > 255) {
    throw new RangeError(`context must be at most 255 bytes; received ${label.length}`);
  }
  return { domain: Uint8Array.of(...DOMAIN, +isHashed, label.length, ...label), isHashed };
}

export function readMessage(message: unknown, fields: Fields): Message {
  const { domain, isHashed } = readVariant(fields), body = dataToBytes(message, "message");
  if (!isHashed) return { domain, body };
  hash(body);
  return prehashed(domain);
}

/** What Ed25519ph signs, for the message whose hash is in `DIGEST`. */
export function prehashed(domain: Uint8Array): Message {
  return { domain, body: engine().bytes.slice(DIGEST, DIGEST + DIGEST_SIZE) };
}

function read32(value: unknown, name: string): Uint8Array {
  const bytes = toBytes(value, name);
  if (bytes.length === 32) return bytes;
  throw new RangeError(`${name} must be 32 bytes; received ${bytes.length}`);
}

export function readNoise({ noise }: Fields): Uint8Array {
  if (noise === undefined) return NOTHING;
  if (noise === "random") return randomBytes(32);
  if (typeof noise !== "string") return read32(noise, "noise");
  throw new TypeError('noise must be "random" or 32 bytes; received another string');
}

export function readBlinding(options: unknown): { blindSeed: Uint8Array; context: Uint8Array } {
  const { blindSeed, context } = checkObject(options, "options", ["blindSeed", "context"]);
  return { blindSeed: read32(blindSeed, "blindSeed"), context: dataToBytes(context, "context") };
}
