/** The server's half of server relief. Nothing that it imports holds a kernel. */
import { constantTimeEqual, dataToBytes, toBytes } from "../../internal/bytes.ts";
import { checkObject, checkString, refuseOptions } from "../../internal/options.ts";
import { checkParams, type Params, presets } from "../argon2/params.ts";
import { PwhashError } from "../error.ts";
import { storedText } from "../stored/parsed.ts";
import type { MadeBy, PasswordHash } from "../types.ts";
import {
  type Answer,
  decodeAnswer,
  digestOf,
  encode,
  isRelief,
  KEY_LENGTH,
  SALT_LENGTH,
  type Terms,
} from "./encoding.ts";
import { hmacWith } from "./sha256.ts";
import { checkStrength } from "./strength.ts";
import type { Challenge, Plain, Proof, Secret } from "./types.ts";

/** The options of {@linkcode createReliefHasher}. */
export interface ReliefPolicy {
  /**
   * At least 32 random bytes, the same on every server of the site. It only derives salts: stored
   * hashes verify without it.
   */
  secret: Secret;
  /**
   * Argon2id's cost. The default is `argon2.presets.owasp`, and less is `WeakParameters`: it must
   * use at least 19,456 KiB, or 47,104 KiB with only one pass, in at most 4 lanes. Argon2 rounds
   * its memory down to a multiple of 4 KiB times `parallelism`.
   */
  params?: Params | undefined;
}

/**
 * Issues challenges and checks proofs, by one policy.
 *
 * A wrong proof is `false`. The rest is a `PwhashError`:
 *
 * | `code` | cause |
 * | --- | --- |
 * | `InvalidEncoding` | Text is not the proof or hash that it should be, or a name holds a lone surrogate |
 * | `UnsupportedFormat` | The stored hash is not a relief hash |
 * | `WeakParameters` | The policy or a stored hash is cheaper than `owasp` |
 * | `LimitExceeded` | A name is over 1024 characters |
 *
 * @priority 9
 */
export interface ReliefHasher {
  /**
   * What to send to the browser: the parameters and salt of `stored`. Without one they are the
   * policy's, with a salt derived from `name`, so signing up does not change a name's challenge.
   * `name` is taken exactly as given, and may have up to 1024 characters.
   */
  challenge(
    name: Plain<string>,
    stored?: MadeBy<"parseHash", PasswordHash> | null,
  ): Promise<Challenge>;
  /**
   * The string to store at sign-up, or for a new password. A proof for any challenge but
   * `challenge(name)` is `InvalidEncoding`.
   */
  hash(name: Plain<string>, proof: MadeBy<"parseProof", Proof>): Promise<PasswordHash>;
  /**
   * Whether the proof is right. Pass `null` or `undefined` if there is no such user: that takes as
   * long, and gives `false`. Another kind of hash is `UnsupportedFormat`.
   */
  verify(
    stored: MadeBy<"parseHash", PasswordHash> | null | undefined,
    proof: MadeBy<"parseProof", Proof>,
  ): Promise<boolean>;
  /** Whether the parameters of `stored` differ from the policy's. */
  needsRehash(stored: MadeBy<"parseHash", PasswordHash>): boolean;
}

const MIN_SECRET_LENGTH = 32;
/** Four times the longest email address, and little enough that hashing it is instant. */
const MAX_NAME_LENGTH = 1024;

const REMEDY = "pass the policy to createReliefHasher";

function decodeHash(value: unknown): Answer {
  const text = storedText(value);
  if (isRelief(text)) return decodeAnswer("hash", text);
  throw new PwhashError(
    "UnsupportedFormat",
    "Cannot use the hash: it is not a relief hash. Verify it from the password, with createHasher",
  );
}

function checkName(value: unknown): string {
  const name = checkString(value, "name");
  if (name.length > MAX_NAME_LENGTH) {
    const message = `Cannot take the name: it is over ${MAX_NAME_LENGTH} characters long`;
    throw new PwhashError("LimitExceeded", message);
  }
  // UTF-8 has no form for one, so different names would share a salt.
  if (/[\ud800-\udfff]/u.test(name)) {
    throw new PwhashError("InvalidEncoding", "Cannot take the name: it holds a lone surrogate");
  }
  return name;
}

function isSameCost(a: Params, b: Params): boolean {
  return a.memoryKiB === b.memoryKiB && a.iterations === b.iterations &&
    a.parallelism === b.parallelism;
}

/**
 * Checks that stored text is a relief hash. Another kind is `UnsupportedFormat`. The `parseHash` of
 * `./pwhash` gives the same result, but brings every algorithm's WebAssembly into a bundle.
 *
 * @example
 * ```ts
 * import { parseHash } from "@keelson/std/pwhash/relief";
 *
 * const column = "$relief-argon2id$v=1$m=19456,t=2,p=1$c2l4dGVlbiBieXRlIHN0cg$" + "A".repeat(43);
 * console.log(parseHash(column) === column); // true
 * ```
 */
export function parseHash(text: string): PasswordHash {
  decodeHash(text);
  return storedText(text) as PasswordHash;
}

/**
 * Checks that text from the browser has the form of a proof. Other text is `InvalidEncoding`.
 *
 * @example
 * ```ts
 * import { parseProof, PwhashError } from "@keelson/std/pwhash/relief";
 *
 * try {
 *   parseProof("correct horse");
 * } catch (error) {
 *   if (error instanceof PwhashError) console.log(error.code); // InvalidEncoding
 * }
 * ```
 */
export function parseProof(text: Plain<string> | Proof): Proof {
  decodeAnswer("proof", text).bytes.fill(0);
  return text as Proof;
}

/**
 * Makes the server's half. Make one and share it. A bad policy throws here.
 *
 * @priority 9
 * @example
 * ```ts
 * import { createReliefHasher, prove } from "@keelson/std/pwhash/relief";
 *
 * const logins = createReliefHasher({ secret: crypto.getRandomValues(new Uint8Array(32)) });
 * const proof = await prove(await logins.challenge("ada"), "correct horse");
 * console.log(await logins.hash("ada", proof)); // $relief-argon2id$v=1$m=19456,t=2,p=1$…
 * ```
 */
export function createReliefHasher(policy: ReliefPolicy): ReliefHasher {
  const fields = checkObject(policy, "policy", ["secret", "params"]);
  const secret = toBytes(fields.secret, "secret"), { params: wanted = presets.owasp } = fields;
  if (secret.length < MIN_SECRET_LENGTH) {
    throw new RangeError(`secret must be at least ${MIN_SECRET_LENGTH} bytes long`);
  }
  const params = checkStrength(checkParams(wanted), "params"), hmac = hmacWith(secret);
  // Parsed and compared in place of a missing user's hash, so that both take the same steps.
  const zeros = (length: number) => new Uint8Array(length);
  const decoy = encode("hash", { params, salt: zeros(SALT_LENGTH) }, zeros(KEY_LENGTH));

  function termsFor(name: unknown): Terms {
    const message = dataToBytes(`$relief-salt$v=1$${checkName(name)}`, "name");
    return { params, salt: hmac(message).subarray(0, SALT_LENGTH) };
  }

  function read(stored: unknown): { hash: Answer; isKnown: boolean } {
    const hash = decodeHash(stored ?? decoy);
    checkStrength(hash.params, "the hash");
    return { hash, isKnown: stored !== null && stored !== undefined };
  }

  // The methods are async so that bad input rejects, as everywhere else.
  return Object.freeze<ReliefHasher>({
    // deno-lint-ignore require-await
    async challenge(name, stored) {
      refuseOptions(arguments[2], "challenge", REMEDY);
      const fresh = termsFor(name), { hash, isKnown } = read(stored);
      return encode("challenge", isKnown ? hash : fresh) as Challenge;
    },

    // deno-lint-ignore require-await
    async hash(name, proof) {
      refuseOptions(arguments[2], "hash", REMEDY);
      const terms = termsFor(name), given = decodeAnswer("proof", proof);
      const digest = digestOf(given, given.bytes);
      if (isSameCost(given.params, params) && constantTimeEqual(given.salt, terms.salt)) {
        return encode("hash", terms, digest) as PasswordHash;
      }
      throw new PwhashError(
        "InvalidEncoding",
        "Cannot store the proof: it answers another challenge. Send challenge(name), with no hash",
      );
    },

    // deno-lint-ignore require-await
    async verify(stored, proof) {
      refuseOptions(arguments[2], "verify", REMEDY);
      const { hash, isKnown } = read(stored), given = decodeAnswer("proof", proof);
      // The digest covers the proof's parameters and salt, so they need no comparison of their own.
      return constantTimeEqual(digestOf(given, given.bytes), hash.bytes) && isKnown;
    },

    needsRehash(stored) {
      refuseOptions(arguments[1], "needsRehash", REMEDY);
      return !isSameCost(decodeHash(stored).params, params);
    },
  });
}
