/** The operations on a hash of any algorithm. */
import { type Bytes, type Data, toBytes } from "../../internal/bytes.ts";
import { checkChoice, checkObject } from "../../internal/options.ts";
import {
  checkParams as checkArgon2,
  type Mode,
  MODES,
  type Params as Argon2Params,
} from "../argon2/params.ts";
import { encode as encodePbkdf2 } from "../pbkdf2/encoding.ts";
import { checkParams as checkPbkdf2, type Params as Pbkdf2Params } from "../pbkdf2/params.ts";
import { encodePhc as encodeScrypt } from "../scrypt/encoding.ts";
import { checkParams as checkScrypt, type Params as ScryptParams } from "../scrypt/params.ts";
import { verifyCall } from "../run/calls.ts";
import { decodeAny, hashText } from "./formats.ts";
import type { HashInfo } from "./info.ts";
import { sourceOfLegacy } from "./legacy_hash.ts";
import { type Call, runAsync, runSync } from "../run/job.ts";
import { format } from "./phc.ts";
import { layersOf } from "./wrapped/layers.ts";
import type { Abortable, LegacyHash, MadeBy, PasswordHash, VerifyOptions } from "../types.ts";

/** The options of {@linkcode verify}. */
export interface VerifyAnyOptions extends VerifyOptions {
  /** The key that an Argon2 hash was made with. Other algorithms have none, and ignore it. */
  secret?: Bytes | undefined;
}

/**
 * Checks that stored text is a hash in a supported format, and returns it as the type that `verify`
 * takes, without surrounding whitespace or libsodium's padding. Other text throws a `PwhashError`.
 *
 * | system | begins with | notes |
 * | --- | --- | --- |
 * | PHP, libsodium, node-argon2, passlib, Bun and others | `$argon2id$`, `$argon2i$`, `$argon2d$` | Versions 16 (also without `v=`) and 19, with parameters in any order, `keyid` and `data`, and with or without base64's padding. Also Bun's hashes with less memory than Argon2 allows (`m` below 8 × `p`). |
 * | PHP, Laravel, Go, bcrypt, bcryptjs, Bun and others | `$2a$`, `$2b$`, `$2y$` | Stray bits at the end of the salt are ignored. |
 * | Bun, Zig | `$bcrypt$r=` | |
 * | libsodium, passlib, RustCrypto, Deno's `scrypt` | `$7$`, `$scrypt$ln=` | |
 * | libsodium's buffer, secure-password | `$argon2…` or `$7$`, then NULs | |
 * | RustCrypto, Ory Kratos and others | `$pbkdf2-sha256$i=`, `$pbkdf2-sha512$i=`, `$pbkdf2-sha1$i=`, `$pbkdf2$i=` | The digest's length, `l=`, may be in bytes or in bits. |
 * | AdonisJS, nuxt-auth-utils | `$scrypt$n=`, `$bcrypt$v=` | |
 * | ASP.NET Identity | base64 of version 2 or 3 | SHA-1, SHA-256 or SHA-512. |
 * | Django | `pbkdf2_sha256$`, `pbkdf2_sha1$`, `argon2$`, `bcrypt$`, `bcrypt_sha256$`, `scrypt$` | |
 * | LDAP (OpenLDAP, 389) | `{ARGON2}`, `{CRYPT}$2`, `{CRYPT}$7$`, `{PBKDF2}`, `{PBKDF2-SHA1}`, `{PBKDF2-SHA256}`, `{PBKDF2-SHA512}`, `{PBKDF2_SHA256}` | Also in lower case. Dovecot's `{ARGON2I}`, `{ARGON2ID}` and `{BLF-CRYPT}` too. |
 * | Lucia, Better Auth | `salt:hash`, `s2:salt:hash` | Without `s2:`, the algorithm is a guess |
 * | Ory Kratos | `$scrypt$ln=`, with N of 64 or more | Padded base64. |
 * | passlib, Zitadel | `$pbkdf2$`, `$pbkdf2-sha256$`, `$pbkdf2-sha512$`, `$bcrypt-sha256$` | Both versions of bcrypt-sha256. A PBKDF2 digest may be longer than one output of its SHA function, but not shorter. |
 * | `scrypt-kdf`, Deno's `scrypt`, Medusa | `c2NyeXB0`, or `736372797074` in hexadecimal | If the column is binary, encode it as base64 or hexadecimal first. |
 * | Spring Security | `{bcrypt}`, `{argon2}`, `{scrypt}`, `{pbkdf2}`; the last three also with `@SpringSecurity_v5_8` | If a scrypt or PBKDF2 string has no `{…}` label, put it in front. PBKDF2 must have Spring's default settings |
 * | Werkzeug (Flask) | `pbkdf2:sha1:`, `pbkdf2:sha256:`, `pbkdf2:sha512:`, `scrypt:` | |
 *
 * The formats from AdonisJS down are read and never written: `inspectHash` gives
 * `encoding: "foreign"` and their `system`. It also reads Keelson's own `$wrapped-…` and
 * `$relief-argon2id$`. For obsolete algorithms, use
 * {@linkcode [pwhash/legacy].parseLegacyHash parseLegacyHash}.
 *
 * @priority 8
 * @example
 * ```ts
 * import { parseHash, verify } from "@keelson/std/pwhash";
 *
 * const column = "$2b$04$cj5XxjiBt6yxrfJ0w7Oi8.5M8WTqwoQYERLrUOvBLK2LIMgIQQpdq";
 * console.log(await verify(parseHash(column), "correct horse")); // true
 * ```
 */
export function parseHash(text: string): PasswordHash {
  decodeAny(text);
  return hashText(text) as PasswordHash;
}

/** The parts of a hash, for {@linkcode importHash}. */
export type ImportFields =
  & {
    /** The bytes that the algorithm took. Some systems decode a hexadecimal salt, and some do not. */
    salt: Bytes;
    /** The decoded digest, of 10 bytes or more. */
    hash: Bytes;
  }
  & (
    | { algorithm: "pbkdf2"; params: Pbkdf2Params; mode?: never; version?: never }
    | { algorithm: "scrypt"; params: ScryptParams; mode?: never; version?: never }
    | { algorithm: "argon2"; params: Argon2Params; mode: Mode; version?: 16 | 19 | undefined }
  );

/**
 * Makes one string to store, `$id$params$salt$digest`, from a hash that was kept in separate
 * columns. Argon2's `version` is 19 unless given.
 *
 * | `algorithm` | `params` | also |
 * | --- | --- | --- |
 * | `"pbkdf2"` | `{ digest, iterations }`, with `"SHA-1"`, `"SHA-256"` or `"SHA-512"` | |
 * | `"scrypt"` | `{ ln, r, p }`, where N is 2^`ln` | |
 * | `"argon2"` | `{ memoryKiB, iterations, parallelism }` | `mode`, `version` |
 *
 * @priority 1
 * @example
 * ```ts
 * import { importHash, verify } from "@keelson/std/pwhash";
 *
 * const stored = importHash({
 *   algorithm: "pbkdf2",
 *   params: { digest: "SHA-1", iterations: 4096 },
 *   salt: new TextEncoder().encode("salt"),
 *   hash: Uint8Array.from(atob("SwB5AbdlSJq+rUnZJvch0GWkKcE="), (char) => char.charCodeAt(0)),
 * });
 * console.log(await verify(stored, "password")); // true
 * ```
 */
export function importHash(fields: ImportFields): PasswordHash {
  const common = ["algorithm", "params", "salt", "hash"];
  const own = fields?.algorithm === "argon2" ? ["mode", "version"] : [];
  const given = checkObject(fields, "fields", [...common, ...own]);
  const algorithm = checkChoice(given.algorithm, "algorithm", ["pbkdf2", "scrypt", "argon2"]);
  const salt = toBytes(given.salt, "salt"), hash = toBytes(given.hash, "hash");
  if (algorithm === "pbkdf2") return parseHash(encodePbkdf2(checkPbkdf2(given.params), salt, hash));
  if (algorithm === "scrypt") return parseHash(encodeScrypt(checkScrypt(given.params), salt, hash));
  const { memoryKiB: m, iterations: t, parallelism: p } = checkArgon2(given.params);
  const id = checkChoice(given.mode, "mode", MODES);
  const version = checkChoice(given.version, "version", [16, 19], 19);
  return parseHash(format({ id, version, params: { m, t, p }, salt, hash }));
}

/**
 * Tells a hash's algorithm and parameters. Of a wrapped hash it tells the outer one's, and `wraps`.
 * A `LegacyHash` that is not wrapped has none to tell, and is a `TypeError`.
 *
 * Where two systems write the same string with the same meaning, `system` names only one: Spring
 * Security for `{argon2}`, and passlib for Zitadel's PBKDF2.
 *
 * @priority 1
 * @example
 * ```ts
 * import { inspectHash, parseHash } from "@keelson/std/pwhash";
 *
 * const column = "$2b$04$cj5XxjiBt6yxrfJ0w7Oi8.5M8WTqwoQYERLrUOvBLK2LIMgIQQpdq";
 * const { algorithm, params } = inspectHash(parseHash(column));
 * console.log(algorithm, params); // bcrypt { cost: 4 }
 * ```
 */
export function inspectHash(hash: MadeBy<"parseHash", PasswordHash> | LegacyHash): HashInfo {
  const legacy = sourceOfLegacy(hash)?.stored;
  if (!legacy) return decodeAny(hash).info;
  if (layersOf(legacy)) return legacy.info!;
  throw new TypeError("hash must be a string, or a LegacyHash that is wrapped; read its system");
}

function verifying(hash: string, password: Data): Call<boolean> {
  return verifyCall(() => decodeAny(hash), password, ["limits", "secret"], "NFC");
}

/**
 * Whether `password` is the one that `hash` was made from, whatever the algorithm. A string is
 * tried in Unicode's form NFC, which a hasher stores by default, and as typed.
 *
 * Under `normalize: "NFKC"`, use the hasher itself.
 *
 * @priority 1
 * @example
 * ```ts
 * import { parseHash, verify } from "@keelson/std/pwhash";
 *
 * const column = "$argon2id$v=19$m=64,t=1,p=1$c29tZXNhbHQ$UZQMfnXNUwDaNYeqGGRZ/g";
 * console.log(await verify(parseHash(column), "correct horse")); // true
 * console.log(await verify(parseHash(column), "wrong horse")); // false
 * ```
 */
export function verify(
  hash: MadeBy<"parseHash", PasswordHash>,
  password: Data,
  options?: VerifyAnyOptions & Abortable,
): Promise<boolean> {
  return runAsync(verifying(hash, password), options);
}

/**
 * Like {@linkcode verify}, but blocks.
 *
 * @priority 1
 * @example
 * ```ts
 * import { parseHash, verifySync } from "@keelson/std/pwhash";
 *
 * const column = "$argon2id$v=19$m=64,t=1,p=1$c29tZXNhbHQ$UZQMfnXNUwDaNYeqGGRZ/g";
 * console.log(verifySync(parseHash(column), "correct horse")); // true
 * console.log(verifySync(parseHash(column), "wrong horse")); // false
 * ```
 */
export function verifySync(
  hash: MadeBy<"parseHash", PasswordHash>,
  password: Data,
  options?: VerifyAnyOptions,
): boolean {
  return runSync(verifying(hash, password), options);
}
