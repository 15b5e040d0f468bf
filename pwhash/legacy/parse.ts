import { parseHash } from "../stored/any.ts";
import { type Source, toLegacyHash } from "../stored/legacy_hash.ts";
import { decodeAny, hashText, parseAny } from "../stored/formats.ts";
import { decodeWrapped, innermostText, isWrapped } from "../stored/wrapped/encoding.ts";
import type { LegacyHash, PasswordHash } from "../types.ts";
import { decodeLegacy } from "./systems.ts";

/** Gives `undefined` unless the text is in an obsolete format, or wraps one. */
function findLegacy(value: string): Source | undefined {
  const text = hashText(value), legacy = decodeLegacy(innermostText(text));
  if (!legacy) return undefined;
  const { system: name, decoded } = legacy;
  const stored = isWrapped(text)
    ? decodeWrapped(text, decodeAny, parse)
    : { ...decoded, info: decoded.info };
  return { text, name, stored, parse };
}

function parse(text: string): Source {
  return findLegacy(text) ?? parseAny(text);
}

/**
 * Reads a stored hash in an obsolete format, or in any that `parseHash` reads. For those it gives
 * what `parseHash` gives, a string, and for these a {@linkcode LegacyHash}. A hasher's `verify` and
 * `needsRehash` take either. Whitespace around the text is ignored.
 *
 * | begins with | `system` | written by |
 * | --- | --- | --- |
 * | `$wrapped-` | That of the hash inside | A hasher's `wrap`, of any hash in this table |
 * | `$digest-` | `"md5"`, `"sha1"`, `"sha256"`, `"sha512"` | {@linkcode importDigest} |
 * | `$fbscrypt$` | `"Firebase"` | {@linkcode importFirebaseHash}, and Supabase Auth's import |
 * | `$firescrypt$` | `"Firebase"` | Ory Kratos's import |
 * | `$wp$` | `"WordPress"` | WordPress from 6.8: bcrypt of an HMAC-SHA-384 |
 * | `$P$`, `$H$` | `"phpass"` | WordPress before 6.8, phpBB 3.0 |
 * | `$H\2y$`, `$H\2a$` | `"phpBB"` | phpBB from 3.1: bcrypt of a phpass digest |
 * | `$S$` | `"Drupal"` | Drupal 7 to 10.0 |
 * | `U$S$`, `U$P$`, `U$H$` | `"Drupal"` | Drupal, for users that came from version 6 |
 * | `$5$`, `$6$` | `"sha256crypt"`, `"sha512crypt"` | crypt(3), with or without `rounds=` |
 * | `$1$` | `"md5crypt"` | crypt(3) |
 * | `$md5-crypt$`, `$sha256-crypt$`, `$sha512-crypt$` | as `$1$`, `$5$`, `$6$` | Ory Kratos's import |
 * | `$apr1$` | `"apr1"` | Apache's `htpasswd` |
 * | `{SSHA}`, `{SSHA256}`, `{SSHA384}`, `{SSHA512}`, `{SMD5}` | `"LDAP"` | OpenLDAP, Dovecot. Either letter case |
 * | `md5$`, `sha1$` | `"Django or Werkzeug"` | Both, in different ways that look alike. Each is tried |
 * | `sha224$`, `sha256$`, `sha384$`, `sha512$` | `"Werkzeug"` | Werkzeug before 3.0 |
 * | The same six, with a count after the salt | `"password-hash"` | npm's `password-hash` |
 *
 * A string that begins with `$` may follow LDAP's `{CRYPT}`, Dovecot's `{MD5-CRYPT}`,
 * `{SHA256-CRYPT}` or `{SHA512-CRYPT}`, or Django's `crypt$$`. An LDAP string may follow Spring
 * Security's `{ldap}`. yescrypt, DES crypt and unsalted digests are refused.
 *
 * `UnsupportedFormat` is for yescrypt, DES behind `{CRYPT}`, unsalted digests with a label (`{SHA}`,
 * `md5$$`), bcrypt's `$2$` and `$2x$`, PBKDF2 with another digest such as SHA-384, plain text with
 * a label (`plain$`, `{noop}`), and Spring's `{sha256}`. `InvalidEncoding` is for a bare digest or
 * DES string, an empty column, Django's `!`, and phpBB's `$CP$` and other combined hashes.
 *
 * **Limits.** `verify` refuses a hash over the policy's `limits` before any work: `bcryptCost` for
 * `$wp$`, `memoryBytes` and `workBytes` for Firebase, both `bcryptCost` and `legacyRounds` for
 * phpBB, and `legacyRounds` for the rest.
 *
 * **Long passwords.** The crypt formats, phpass and `$S$` hash the password in every round, so the
 * rounds count against `legacyRounds` once for each 128 bytes of it. Over that limit, `verify`
 * rejects with `LimitExceeded`. A password of over 4096 bytes is `false` without any work, whatever
 * `maxPasswordBytes` allows.
 *
 * **Systems that changed the password first.** WordPress trims a password, and puts a backslash
 * before each `'`, `"` and `\`. `$wp$` and `$P$` try that form too, and upgrade from the password as
 * typed. Drupal trims a password, so trim it too, at every login. phpBB's forms turn `&`, `<`, `>`
 * and `"` into HTML entities: pass that form to `verify` as `hashedAs`.
 *
 * **Timing.** Most of these hashes are quicker than the policy's, so until a user is upgraded, the
 * time of a failed login can tell that user from one who does not exist.
 *
 * @priority 7
 * @example
 * ```ts
 * import { createHasher } from "@keelson/std/pwhash";
 * import { parseLegacyHash } from "@keelson/std/pwhash/legacy";
 *
 * const passwords = createHasher();
 * const hash = parseLegacyHash("$apr1$f71nqSsS$ZWt3RLfPQqvHqb1qVA.VJ.");
 * if (typeof hash !== "string") console.log(hash.system); // apr1
 * console.log(passwords.needsRehash(hash)); // true
 * console.log(await passwords.verify(hash, "tulip-anchor-42")); // true
 * ```
 *
 * @throws {PwhashError} `InvalidEncoding` if the text is damaged or in no known format, and
 * `UnsupportedFormat` if its format is known and refused.
 */
export function parseLegacyHash(text: string): PasswordHash | LegacyHash {
  const legacy = findLegacy(text);
  return legacy ? toLegacyHash(legacy) : parseHash(text);
}
