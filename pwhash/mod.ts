/**
 * Password hashing with Argon2, scrypt, bcrypt and PBKDF2. A stored hash has a type of its own, so
 * a call with the hash and the password swapped does not compile.
 *
 * ```ts
 * import { createHasher, parseHash } from "@keelson/std/pwhash";
 *
 * const passwords = createHasher();
 * const column: string = await passwords.hash("correct horse");
 * console.log(await passwords.verify(parseHash(column), "correct horse")); // true
 * ```
 *
 * | to | use |
 * | --- | --- |
 * | Hash passwords and check logins | {@linkcode createHasher}, and its {@link ClosableHasher hash and verify} |
 * | Read a hash from the database | {@linkcode parseHash} |
 * | Move in from another system | {@linkcode parseHash}, {@linkcode importHash}, {@linkcode [pwhash/legacy]} |
 * | Derive a key, or hash without a policy | The namespaces {@linkcode [pwhash/argon2] argon2}, {@linkcode [pwhash/scrypt] scrypt}, {@linkcode [pwhash/bcrypt] bcrypt} and {@linkcode [pwhash/pbkdf2] pbkdf2} |
 * | Hash in the browser, for a host with little CPU | {@linkcode [pwhash/relief]} |
 *
 * @module
 */
export {
  type ClosableHasher,
  createHasher,
  type LoginOptions,
  type PasswordHasher,
} from "./hasher/hasher.ts";
export type { Pepper } from "./hasher/pepper.ts";
export type { CommonPolicy, DefaultPolicy, Policy } from "./hasher/policy.ts";
export {
  type ImportFields,
  importHash,
  inspectHash,
  parseHash,
  verify,
  type VerifyAnyOptions,
  verifySync,
} from "./stored/any.ts";
export { PwhashError, type PwhashErrorCode } from "./error.ts";
// The tag only keeps a second, partial copy of each namespace out of the reference.
/**
 * Public, and documented as the entry point `pwhash/argon2`.
 * @internal
 */
export * as argon2 from "./argon2/mod.ts";
/**
 * Public, and documented as the entry point `pwhash/scrypt`.
 * @internal
 */
export * as scrypt from "./scrypt/mod.ts";
/**
 * Public, and documented as the entry point `pwhash/bcrypt`.
 * @internal
 */
export * as bcrypt from "./bcrypt/mod.ts";
/**
 * Public, and documented as the entry point `pwhash/pbkdf2`.
 * @internal
 */
export * as pbkdf2 from "./pbkdf2/mod.ts";
export * as phc from "./stored/phc.ts";
// `Policy` and `HashInfo` name these, and `deno doc --lint` does not find them inside a namespace.
// The reference has each on its algorithm's page, and would list it here under the wrong name.
export type {
  /** @ignore */
  HashOptions as Argon2HashOptions,
  /** @ignore */
  Info as Argon2Info,
  /** @ignore */
  Mode as Argon2Mode,
  /** @ignore */
  Params as Argon2Params,
} from "./argon2/mod.ts";
export type {
  /** @ignore */
  HashOptions as ScryptHashOptions,
  /** @ignore */
  Info as ScryptInfo,
  /** @ignore */
  Params as ScryptParams,
} from "./scrypt/mod.ts";
export type {
  /** @ignore */
  HashOptions as BcryptHashOptions,
  /** @ignore */
  Info as BcryptInfo,
  /** @ignore */
  Params as BcryptParams,
} from "./bcrypt/mod.ts";
export type {
  /** @ignore */
  Digest as Pbkdf2Digest,
  /** @ignore */
  HashOptions as Pbkdf2HashOptions,
  /** @ignore */
  Info as Pbkdf2Info,
  /** @ignore */
  Params as Pbkdf2Params,
  /** @ignore */
  StrongDigest as Pbkdf2StrongDigest,
} from "./pbkdf2/mod.ts";
export type { HashInfo } from "./stored/info.ts";
export type {
  Abortable,
  CommonInfo,
  CryptString,
  Encoded,
  LegacyHash,
  Limits,
  MadeBy,
  PasswordHash,
  PhcString,
  VerifyOptions,
} from "./types.ts";
export type { Borrowed, Bytes, Data } from "../internal/bytes.ts";
