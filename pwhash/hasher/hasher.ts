/** The one object that an application needs. */
import type { Data } from "../../internal/bytes.ts";
import { checkOptions, refuseOptions } from "../../internal/options.ts";
import { checkCost, checkCostFor, formsToTry, hashJob, matchJobs } from "../run/calls.ts";
import { PwhashError } from "../error.ts";
import { type AnyStored, type Source, sourceOfLegacy } from "../stored/legacy_hash.ts";
import { decodeAny, parseAny } from "../stored/formats.ts";
import { Inputs } from "../run/inputs.ts";
import { checkSignal } from "../run/job.ts";
import { Threads } from "../threads/threads.ts";
import type { Stored } from "../stored/parsed.ts";
import { innermost, layersOf, withInnerSecrets } from "../stored/wrapped/layers.ts";
import type { Abortable, LegacyHash, MadeBy, PasswordHash } from "../types.ts";
import { Admission } from "./admission.ts";
import { isAsStrong, isSameKind } from "./kind.ts";
import { type CheckedPolicy, type DefaultPolicy, type Policy, readPolicy } from "./policy.ts";
import { outerDecoy, wrapJob } from "./wrap.ts";

/**
 * The options of a hasher's `verify`.
 *
 * @priority 7
 */
export interface LoginOptions extends Abortable {
  /**
   * Stores a fresh hash. It is awaited when the password is right and the stored hash is not what
   * the policy writes. If it fails, `verify` rejects with its error.
   *
   * The old hash stays if a fresh one would refuse the form of the password that matched it: for
   * `fern７` against Better Auth's hash of `fern7`, unless the policy has `normalize: "NFKC"`.
   */
  onUpgrade?: ((fresh: PasswordHash) => unknown) | undefined;
  /**
   * What the old system made of the password before hashing it, such as its SHA-256 or the password
   * with a pepper. It is checked in place of `password`, without normalising, and is held to
   * `maxPasswordBytes`. A match always upgrades, from `password`, so pass it only with a hash of
   * the old system: the fresh one does not match it.
   */
  hashedAs?: Data | undefined;
}

/** The methods of a {@linkcode ClosableHasher} that a stand-in for it needs, as in a test. */
export interface PasswordHasher {
  /** Hashes a new password, with a new random salt. */
  hash(password: Data, options?: Abortable): Promise<PasswordHash>;
  /**
   * Checks a password against a hash in any supported format. Pass `null` if there is no such user:
   * that takes as long as a wrong password against one of the policy's hashes, and gives `false`.
   */
  verify(
    hash: MadeBy<"parseHash", PasswordHash> | null,
    password: Data,
    options?: LoginOptions,
  ): Promise<boolean>;
  /**
   * Whether the algorithm, parameters, version, encoding or pepper differ from the policy's, or the
   * digest was cut short. With `keepStronger`, a higher cost does not count.
   */
  needsRehash(hash: MadeBy<"parseHash", PasswordHash>): boolean;
}

/**
 * What {@linkcode createHasher} gives. It writes what its policy says, and verifies every format.
 *
 * @priority 9
 */
export interface ClosableHasher extends PasswordHasher {
  /**
   * Hashes a new password by the policy, with a new random salt. Store the string that it gives. A
   * password is a string, taken as UTF-8, or bytes. It may be empty or hold NUL.
   *
   * @example
   * ```ts
   * import { createHasher } from "@keelson/std/pwhash";
   *
   * const passwords = createHasher();
   * console.log(await passwords.hash("correct horse")); // $argon2id$v=19$m=19456,t=2,p=1$…
   * ```
   */
  hash(password: Data, options?: Abortable): Promise<PasswordHash>;
  /**
   * Checks a password against a hash in any supported format. Pass `null` or `undefined` if there
   * is no such user: that takes as long as a wrong password against one of the policy's hashes, and
   * gives `false`.
   *
   * @example
   * ```ts
   * import { createHasher, parseHash } from "@keelson/std/pwhash";
   *
   * let column = "$2b$04$cj5XxjiBt6yxrfJ0w7Oi8.5M8WTqwoQYERLrUOvBLK2LIMgIQQpdq";
   * const isRight = await createHasher().verify(parseHash(column), "correct horse", {
   *   onUpgrade: (fresh) => column = fresh, // store it in your database
   * });
   * console.log(isRight); // true
   * console.log(column); // $argon2id$…
   * ```
   */
  verify(
    hash: MadeBy<"parseHash", PasswordHash> | LegacyHash | null | undefined,
    password: Data,
    options?: LoginOptions,
  ): Promise<boolean>;
  /**
   * Whether the hash is out of date: its algorithm, parameters, version, encoding or pepper differ
   * from the policy's, or its digest was cut short. A `LegacyHash` always is. A salt or a whole
   * digest of another length does not count, and with `keepStronger` nor does a higher cost.
   *
   * @example
   * ```ts
   * import { createHasher, parseHash } from "@keelson/std/pwhash";
   *
   * const column = "$2b$04$cj5XxjiBt6yxrfJ0w7Oi8.5M8WTqwoQYERLrUOvBLK2LIMgIQQpdq";
   * console.log(createHasher().needsRehash(parseHash(column))); // true
   * ```
   */
  needsRehash(hash: MadeBy<"parseHash", PasswordHash> | LegacyHash): boolean;
  /**
   * Protects an old hash now, without its password. Store the result in place of `hash`: it is the
   * policy's hash of the old digest, with all that is needed to compute that digest again. The
   * user's password verifies against it, and a match upgrades it to a plain hash.
   *
   * A hash that needs no rehash, or that this policy has wrapped, comes back as it is. It rejects
   * with `LimitExceeded` if the layers together are over `limits`, or would be more than four, and
   * with `UnknownPepper` if the old hash's key, which logins still need, is not in `pepper.keys`.
   * It does so too for a hash that would come back as it is.
   *
   * @example
   * ```ts
   * import { createHasher, parseHash } from "@keelson/std/pwhash";
   *
   * const passwords = createHasher();
   * const old = parseHash("$2b$04$cj5XxjiBt6yxrfJ0w7Oi8.5M8WTqwoQYERLrUOvBLK2LIMgIQQpdq");
   * const column = await passwords.wrap(old);
   * console.log(column); // $wrapped-argon2id$v=19$m=19456,t=2,p=1,inner=…
   * console.log(await passwords.verify(parseHash(column), "correct horse")); // true
   * ```
   */
  wrap(hash: MadeBy<"parseHash", PasswordHash>, options?: Abortable): Promise<PasswordHash>;
  /**
   * The same for what `parseLegacyHash` gave, which also reads the result.
   *
   * @example
   * ```ts
   * import { createHasher } from "@keelson/std/pwhash";
   * import { parseLegacyHash } from "@keelson/std/pwhash/legacy";
   *
   * const passwords = createHasher();
   * const column = await passwords.wrap(parseLegacyHash("$1$abcdefgh$4.cv6lGYUSgOp6.pezWm80"));
   * console.log(await passwords.verify(parseLegacyHash(column), "tulip-anchor-42")); // true
   * ```
   */
  wrap(hash: MadeBy<"parseHash", PasswordHash> | LegacyHash, options?: Abortable): Promise<string>;
  /**
   * Ends the threads once the pending calls have finished. A later call starts them again.
   *
   * @example
   * ```ts
   * import { createHasher } from "@keelson/std/pwhash";
   *
   * const passwords = createHasher({ threads: 2 });
   * const pending = passwords.hash("correct horse");
   * await passwords.close();
   * console.log(await pending); // $argon2id$…
   * ```
   */
  close(): Promise<void>;
  /** Calls `close`, and does not wait for it. */
  [Symbol.dispose](): void;
}

const sourceOf = (hash: unknown): Source => sourceOfLegacy(hash) ?? parseAny(hash);
const read = (hash: unknown): AnyStored => sourceOf(hash).stored;

function copyBounded(value: unknown, name: string, max: number, inputs: Inputs): Uint8Array {
  // A string has at least as many bytes as its length, so a huge one need not be encoded.
  const isHuge = typeof value === "string" && value.length > max;
  const copy = isHuge ? undefined : inputs.data(value, name);
  if (copy && copy.length <= max) return copy;
  const message = `Cannot take the ${name}: it is over maxPasswordBytes, ${max}`;
  throw new PwhashError("PasswordTooLong", message);
}

/** The distinct forms of a password: the first is the one that is hashed, the last as typed. */
type Forms = [Uint8Array, ...Uint8Array[]];

function formsOf(password: unknown, checked: CheckedPolicy, inputs: Inputs): Forms {
  const typed = copyBounded(password, "password", checked.maxPasswordBytes, inputs);
  if (typeof password !== "string") return [typed];
  const texts = new Set(checked.normalForms.map((form) => password.normalize(form)));
  const bytesOf = (text: string) => text === password ? typed : inputs.data(text, "password");
  return [...texts.add(password)].map(bytesOf) as Forms;
}

/** The form of a password that matched, and the index of the candidate by which it did. */
interface Match {
  readonly form: Uint8Array;
  readonly way: number;
}

/**
 * Whether a hash of `forms[0]` could refuse the password that the old hash was made from: if only
 * the old system's own form matched, if it ends in a NUL, which HMAC takes for padding, or if the
 * old hash cannot tell it from another.
 */
function wouldLockOut(stored: AnyStored, { form, way }: Match, forms: Forms): boolean {
  const { info, isAmbiguous } = innermost(stored);
  const isPadded = info?.algorithm === "pbkdf2" || info?.algorithm === "scrypt";
  return !forms.includes(form) || isPadded && form.at(-1) === 0 || !!isAmbiguous?.(form, way);
}

/**
 * Makes a hasher, whose {@link ClosableHasher hash and verify} store passwords and check
 * logins. Make one and share it.
 *
 * Its policy sets the algorithm and cost of new hashes. By default that is Argon2id at
 * `argon2.presets.owasp`, and `params` gives it another cost. {@linkcode CommonPolicy} has the
 * rules for logins: `threads`, `limits`, `keepStronger`, `normalize`, `maxPending` and
 * `maxPasswordBytes`. It throws if an option is wrong, or if the policy's own hashes would exceed
 * its `limits`.
 *
 * @priority 9
 * @example
 * ```ts
 * import { createHasher, parseHash } from "@keelson/std/pwhash";
 *
 * const passwords = createHasher();
 * const column: string = await passwords.hash("correct horse");
 * console.log(await passwords.verify(parseHash(column), "correct horse")); // true
 * ```
 */
export function createHasher(policy?: Policy | DefaultPolicy): ClosableHasher;
/**
 * Makes a hasher that writes another `algorithm`, given with the options of its `hash`.
 *
 * @example
 * ```ts
 * import { createHasher, pbkdf2 } from "@keelson/std/pwhash";
 *
 * const passwords = createHasher({ algorithm: "pbkdf2", params: pbkdf2.presets.owasp });
 * console.log(await passwords.hash("correct horse")); // $pbkdf2-sha256$i=600000,l=32$…
 * ```
 */
export function createHasher(policy: Policy): ClosableHasher;
export function createHasher(policy?: Policy | DefaultPolicy): ClosableHasher {
  const checked = readPolicy(policy), { scheme, keyring, limits } = checked;
  const admission = new Admission(checked.maxPending), { id, secret } = keyring.current;
  const threads = new Threads(checked.threads);
  // Verified in place of a missing user's hash. Zeros: workerd forbids randomness at the top level.
  const decoy = decodeAny(
    scheme.encode(new Uint8Array(scheme.saltLength), new Uint8Array(scheme.hashLength), id),
  );
  checkCost(decoy.cost, limits);
  const isKept = checked.keepStronger ? isAsStrong : isSameKind;
  const isStale = ({ info, isCut }: AnyStored) => isCut || !isKept(info, decoy.info);
  const outerInfo = decodeAny(outerDecoy(checked)).info;
  const hashOf = (password: Uint8Array, signal: AbortSignal | undefined) =>
    threads.run(hashJob(scheme, password, secret, id), signal) as Promise<PasswordHash>;

  /** `work` begins at once, so it can copy further inputs before the caller changes them. */
  async function admit<T>(
    password: unknown,
    work: (forms: Forms, inputs: Inputs) => Promise<T>,
  ): Promise<T> {
    const inputs = new Inputs();
    try {
      const forms = formsOf(password, checked, inputs);
      return await admission.run(() => threads.keepFor(work(forms, inputs)));
    } finally {
      inputs.wipe();
    }
  }

  /** Finds the keys of every layer, and refuses a hash that no password could be tried against. */
  function prepare(parsed: AnyStored) {
    const stored = withInnerSecrets(parsed, (info) => keyring.secretsFor(info));
    checkCost(stored.cost, limits);
    return { stored, keys: stored.info ? keyring.secretsFor(stored.info) : [undefined] };
  }

  /** Gives the first of `forms` that `stored` was made from. */
  async function findMatch(
    stored: Stored<unknown>,
    forms: readonly Uint8Array[],
    keys: (Uint8Array | undefined)[],
    signal: AbortSignal | undefined,
  ): Promise<Match | undefined> {
    for (const form of forms) {
      checkCostFor(stored, form, limits);
      for (const key of keys) {
        for (const [way, job] of matchJobs(stored, form, key).entries()) {
          if (await threads.run(job, signal) && stored !== decoy) return { form, way };
        }
      }
    }
    return undefined;
  }

  // Where the host lacks the symbol, compilers that translate `using` look for this one.
  const dispose: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for("Symbol.dispose");
  return Object.freeze<ClosableHasher>({
    async hash(password, options) {
      const signal = checkSignal(checkOptions(options, ["signal"]).signal);
      return await admit(password, ([form]) => hashOf(form, signal));
    },

    async verify(hash, password, options) {
      const fields = checkOptions(options, ["onUpgrade", "hashedAs", "signal"]);
      const { onUpgrade, hashedAs } = fields;
      if (onUpgrade !== undefined && typeof onUpgrade !== "function") {
        throw new TypeError("onUpgrade must be a function");
      }
      const signal = checkSignal(fields.signal);
      const { stored, keys } = prepare(hash === null || hash === undefined ? decoy : read(hash));
      let fresh: PasswordHash | undefined;
      const isRight = await admit(password, async (forms, inputs) => {
        const tried = hashedAs === undefined
          ? formsToTry(stored, forms, inputs)
          : [copyBounded(hashedAs, "hashedAs", checked.maxPasswordBytes, inputs)];
        const matched = await findMatch(stored, tried, keys, signal), [ours] = forms;
        if (!matched) return false;
        const isDue = matched.form !== ours || isStale(stored);
        const isSafe = hashedAs !== undefined || !wouldLockOut(stored, matched, forms);
        // A password that bcrypt would reject keeps its old hash, so that its user still gets in.
        const fits = ours.length <= (scheme.maxPasswordLength ?? Infinity);
        if (onUpgrade && isDue && isSafe && fits) fresh = await hashOf(ours, signal);
        return true;
      });
      if (fresh) await onUpgrade?.(fresh);
      return isRight;
    },

    async wrap(hash: unknown, options: unknown) {
      const signal = checkSignal(checkOptions(options, ["signal"]).signal);
      signal?.throwIfAborted();
      const source = sourceOf(hash), { stored } = prepare(source.stored);
      const layers = layersOf(stored);
      const isDue = layers ? !isKept(layers.outer.info, outerInfo) : isStale(stored);
      if (!isDue) return source.text as PasswordHash;
      const job = wrapJob(source, checked);
      return await admission.run(() => threads.keepFor(threads.run(job, signal))) as PasswordHash;
    },

    needsRehash(hash) {
      refuseOptions(arguments[1], "needsRehash", "pass the policy to createHasher");
      return isStale(read(hash));
    },

    close: () => threads.close(),
    [dispose]: () => void threads.close(),
  });
}
