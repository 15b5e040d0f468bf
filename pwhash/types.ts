/** The types that every password hashing algorithm shares. */

/**
 * A stored hash in any supported format. It is a string that only `hash` and the parsers can make,
 * so a password or an unchecked string cannot take its place. The two fields exist only as types.
 *
 * @priority 9
 */
export type PasswordHash = string & { readonly __encoding: string; readonly __id: string };

/**
 * A stored hash in an obsolete format, from `parseLegacyHash` of `./pwhash/legacy`. A hasher's
 * `verify` and `needsRehash` take it, and it always needs a rehash.
 *
 * It is not for storing: keep the text that it was read from. Logging it or turning it into JSON
 * shows only its `system`, and a hasher refuses a copy of it with a `TypeError`.
 */
export interface LegacyHash {
  /** The name of its system or format, such as `"Firebase"` or `"sha512crypt"`. */
  readonly system: string;
  /** It exists only as a type, so that no other object can take this one's place. */
  readonly __encoding: "legacy";
}

/**
 * The same type as `Hash`, under a name that tells which function makes one of a plain `string`.
 * The compiler shows that name when it refuses the string.
 */
export type MadeBy<Parser extends string, Hash> =
  & Hash
  & { readonly [Name in `__${Parser}`]?: never };

/**
 * A hash in the string format of the Password Hashing Competition (PHC): `$id$params$salt$digest`,
 * whose identifier is `Id`. The two fields exist only as types.
 */
export type PhcString<Id extends string = string> = string & {
  readonly __encoding: "phc";
  readonly __id: Id;
};

/** A hash of the algorithm `Id` in the format of Unix's crypt, such as `$2b$…` or `$7$…`. */
export type CryptString<Id extends string = string> = string & {
  readonly __encoding: "crypt";
  readonly __id: Id;
};

/** The string type that an algorithm `Id` writes in the encoding `E`. */
export type Encoded<E extends "phc" | "crypt", Id extends string> = E extends "phc" ? PhcString<Id>
  : CryptString<Id>;

/** What `inspectHash` tells of a hash of any algorithm. */
export interface CommonInfo {
  /** The format of the string. `"foreign"` is another system's, which is read and never written. */
  encoding: "phc" | "crypt" | "foreign";
  /** For a foreign string, the name of its system, such as `"Django"`. */
  system?: string;
  /**
   * Only for a wrapped hash, whose other fields describe the outer one. It names the innermost: its
   * `algorithm`, such as `"bcrypt"`, or the `system` of a {@linkcode LegacyHash}.
   */
  wraps?: string;
  /** The length of the salt, in bytes. */
  saltLength: number;
  /** The length of the digest, in bytes. */
  hashLength: number;
}

/** The option that the async forms add. */
export interface Abortable {
  /** Stops the call, waiting or running. It then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
}

/**
 * The most that a stored hash may ask for. It states its own cost, so a forged one could take all
 * of your memory or time. `Infinity` waives a limit. An algorithm's `hash` and `kdf` have none,
 * since you choose their parameters. Whatever the limits, Argon2 or scrypt at 4 GiB or more runs on
 * no host, because WebAssembly's memory ends there.
 */
export interface Limits {
  /** The memory of Argon2 or scrypt. The default, 2 GiB, admits RFC 9106's first recommendation. */
  memoryBytes?: number | undefined;
  /**
   * The memory of Argon2 or scrypt, times the passes over it. Argon2's `parallelism` counts too:
   * 128 KiB for each lane beyond 64. The default, 8 GiB, is twice `argon2.presets.sensitive`.
   */
  workBytes?: number | undefined;
  /** The cost of bcrypt. The default is 16. */
  bcryptCost?: number | undefined;
  /**
   * The iterations of PBKDF2, times the blocks of its digest: twice for 64 bytes from SHA-256. The
   * default is 10 million.
   */
  pbkdf2Iterations?: number | undefined;
  /**
   * The rounds of a {@linkcode LegacyHash}: those of sha-crypt, phpass or Drupal, 1000 for
   * md5crypt, 1 for a salted digest, and 500 for each further iteration of `password-hash`. They
   * count once for each 128 bytes of the password, or part of that, in each spelling that is tried.
   * The default is 5 million.
   */
  legacyRounds?: number | undefined;
}

/** The options of every `verify`. */
export interface VerifyOptions {
  /** A hash that asks for more is refused with `LimitExceeded`, before anything is allocated. */
  limits?: Limits | undefined;
}
