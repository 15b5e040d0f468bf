/** Home-made hashes: one digest of a prefix, the password and a suffix. */
import { decodeBase64 } from "../../internal/base64.ts";
import { type Bytes, toBytes } from "../../internal/bytes.ts";
import { checkChoice, checkObject } from "../../internal/options.ts";
import { exactly } from "../stored/foreign/fields.ts";
import type { DecodedLegacy } from "../stored/legacy_hash.ts";
import { invalid, parseDecimal, storedText } from "../stored/parsed.ts";
import { format } from "../stored/phc.ts";
import { digest } from "./algorithms/digests.ts";
import { HASHES, type HashName } from "./algorithms/hashing.ts";
import { onePass } from "./decoders.ts";

/** What {@linkcode importDigest} takes. */
export interface DigestFields {
  /** The function that made the digest. */
  algorithm: "md5" | "sha1" | "sha256" | "sha512";
  /** The digest, decoded from its hexadecimal or base64. */
  hash: Bytes;
  /** What was hashed before the password, such as a salt and a separator. */
  prefix?: Bytes | undefined;
  /** What was hashed after the password. */
  suffix?: Bytes | undefined;
}

function decodeField(text: string, name: string): Uint8Array {
  const bytes = decodeBase64(text);
  if (bytes) return bytes;
  throw invalid(`its ${name} is not unpadded base64; was it cut off?`);
}

/** PHC's salt is the prefix and the suffix, joined. The password goes in at its byte `at`. */
export function decodeDigest(id: string, place: string, text: string, hash: string): DecodedLegacy {
  const name = id as HashName, at = parseDecimal(place, "at"), salt = decodeField(text, "salt");
  if (at > salt.length) throw invalid("its parameter at is past the end of its salt");
  return {
    ...onePass(),
    expected: exactly(HASHES[name].size, decodeField(hash, "digest")),
    candidates: (password) => [digest(name, salt.subarray(0, at), password, salt.subarray(at))],
  };
}

/**
 * Makes one string of a home-made hash: the MD5 or SHA digest of `prefix`, the password and
 * `suffix`. Read it with {@linkcode parseLegacyHash}.
 *
 * **Wrap it at once**, with a hasher's `wrap`, and store only the result. Such a digest is guessed
 * billions of times a second. Both strings hold the prefix and the suffix, so if one was a secret
 * of the whole site, give the hasher a `pepper` in its place.
 *
 * The string is `$digest-md5$at=<n>$<salt>$<digest>`, in the PHC format. Its salt is the prefix and
 * the suffix joined, and `n` is the length of the prefix.
 *
 * @example
 * ```ts
 * import { createHasher } from "@keelson/std/pwhash";
 * import { importDigest, parseLegacyHash } from "@keelson/std/pwhash/legacy";
 *
 * const hex = "fac15a03c8e54674e3463d1a492a1ba7a3ae09d75ae783e2425267ecd36dae0f";
 * const imported = importDigest({
 *   algorithm: "sha256",
 *   hash: Uint8Array.from(hex.match(/../g)!, (pair) => parseInt(pair, 16)),
 *   suffix: new TextEncoder().encode("site-salt"),
 * });
 * const passwords = createHasher();
 * const column = await passwords.wrap(parseLegacyHash(imported));
 * console.log(await passwords.verify(parseLegacyHash(column), "plum kettle")); // true
 * ```
 *
 * @throws {TypeError} If a field is missing, unknown or of the wrong type, as a string is.
 * @throws {PwhashError} `InvalidEncoding` if `hash` does not have the algorithm's length.
 */
export function importDigest(fields: DigestFields): string {
  const given = checkObject(fields, "fields", ["algorithm", "hash", "prefix", "suffix"]);
  const name = checkChoice(given.algorithm, "algorithm", ["md5", "sha1", "sha256", "sha512"]);
  const optional = (field: string) =>
    given[field] === undefined ? new Uint8Array() : toBytes(given[field], field);
  const hash = toBytes(given.hash, "hash"), { size } = HASHES[name];
  const prefix = optional("prefix"), suffix = optional("suffix");
  if (hash.length !== size) {
    throw invalid(`hash has ${hash.length} bytes, and ${name} gives ${size}; was it decoded?`);
  }
  const salt = new Uint8Array(prefix.length + suffix.length);
  salt.set(prefix);
  salt.set(suffix, prefix.length);
  return storedText(format({ id: `digest-${name}`, params: { at: prefix.length }, salt, hash }));
}
