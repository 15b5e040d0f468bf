/** What an application wants of its stored passwords. */
import { typeName } from "../../internal/bytes.ts";
import {
  checkBoolean,
  checkChoice,
  checkInteger,
  checkLimit,
  checkObject,
} from "../../internal/options.ts";
import { recipe as argon2 } from "../argon2/calls.ts";
import type { HashOptions as Argon2Options } from "../argon2/mod.ts";
import { type Params as Argon2Params, presets } from "../argon2/params.ts";
import { recipe as bcrypt } from "../bcrypt/calls.ts";
import type { HashOptions as BcryptOptions, VariantOptions } from "../bcrypt/mod.ts";
import type { Scheme } from "../run/calls.ts";
import { type Cost, readLimits } from "../stored/limits.ts";
import { recipe as pbkdf2 } from "../pbkdf2/calls.ts";
import type { HashOptions as Pbkdf2Options } from "../pbkdf2/mod.ts";
import { recipe as scrypt } from "../scrypt/calls.ts";
import type { HashOptions as ScryptOptions } from "../scrypt/mod.ts";
import type { Limits } from "../types.ts";
import { Keyring, type Pepper } from "./pepper.ts";

/**
 * The part of a policy that every algorithm has.
 *
 * @priority 8
 */
export interface CommonPolicy {
  /**
   * Whether a hash needs no rehash if it differs from the policy only by costing more, with no cost
   * below the policy's. The default is `false`, which upgrades even to a lower cost.
   *
   * The costs are Argon2's `memoryKiB` and `iterations`, scrypt's `ln`, `r` and `p`, bcrypt's
   * `cost` and PBKDF2's `iterations`. Argon2's `parallelism` is ignored. Any other difference, such
   * as the algorithm, the pepper or the password's spelling, still gives a fresh hash at the
   * policy's cost.
   */
  keepStronger?: boolean | undefined;
  /** The most that a stored hash may ask for. */
  limits?: Limits | undefined;
  /** While this many calls are unfinished, more reject with `Overloaded`. The default is 256. */
  maxPending?: number | undefined;
  /** A longer password or `hashedAs` is `PasswordTooLong`, in `verify` too. The default is 4096. */
  maxPasswordBytes?: number | undefined;
  /**
   * The Unicode form in which string passwords are hashed: NFC with `true`, which is the default,
   * and as typed with `false`. `"NFKC"` also makes `m²` and `m2` one password: choose it for a
   * table from Better Auth, Lucia, oslo or Synapse, and keep it. Unless it is `false`, `verify`
   * tries the policy's form, then NFC, then the password as typed, and upgrades a match to the
   * first.
   */
  normalize?: boolean | "NFKC" | undefined;
  /**
   * How many hashes run side by side, off the calling thread. `"auto"` is one for each core, and at
   * most 8. If you already run a process for each core, use 1.
   *
   * The default is 0, which hashes on the calling thread, in slices. Keep that in a script or an
   * edge function, where a thread may take longer to start than the hash. Keep it for PBKDF2 too: a
   * thread runs Keelson's own, which an abort can stop, but which is slower than WebCrypto's.
   *
   * - Threads change no result or limit. Hashes start in the order called, and a short one may
   *   finish first.
   * - Each hasher has its own threads, and each thread holds the memory of one hash, besides that
   *   of its JavaScript engine.
   * - A thread starts when first needed, with no file, permission or bundler setting. It keeps the
   *   process alive only while it has a hash. An idle one ends after a minute, or after a second if
   *   it holds over 80 MiB, so `close()` only frees them sooner.
   * - An aborted call rejects once both threads have wiped their copies of the password.
   * - If a thread runs out of memory, its call rejects with `OutOfMemory`; if it dies, with a plain
   *   `Error`. The next call gets a new thread.
   * - Where threads are absent or refused, it is as 0: in workerd, Vercel's Edge runtime, Node
   *   before 20.16, Deno before 2.1, and on a page whose CSP forbids `blob:` workers.
   */
  threads?: number | "auto" | undefined;
}

/**
 * The algorithm of new hashes, with the options of its `hash`.
 *
 * @priority 8
 */
export type Policy =
  & CommonPolicy
  & (
    | Argon2Options & { algorithm: "argon2"; pepper?: Pepper | undefined }
    | ScryptOptions & { algorithm: "scrypt"; pepper?: never }
    | BcryptOptions & VariantOptions & { algorithm: "bcrypt"; pepper?: never }
    | Pbkdf2Options & { algorithm: "pbkdf2"; pepper?: never }
  );

/**
 * A policy that names no algorithm, and so writes Argon2id. It also takes all of
 * {@linkcode CommonPolicy}, and the `mode` and `secret` of `argon2.hash`.
 *
 * @priority 8
 */
export interface DefaultPolicy extends CommonPolicy, Omit<Argon2Options, "params"> {
  /** An algorithm is named together with its `params`, in a {@linkcode Policy}. */
  algorithm?: undefined;
  /** Argon2's cost. The default is `argon2.presets.owasp`. */
  params?: Argon2Params | undefined;
  /** Secret keys that are kept outside the database. */
  pepper?: Pepper | undefined;
}

export interface CheckedPolicy {
  readonly scheme: Scheme;
  /** The same in the PHC format, for the outer layer of a wrapped hash. */
  readonly outerScheme: Scheme;
  readonly keyring: Keyring;
  readonly keepStronger: boolean;
  readonly limits: Required<Cost>;
  readonly maxPending: number;
  readonly maxPasswordBytes: number;
  /** The forms that `verify` tries before the typed one. The first is the one that is hashed. */
  readonly normalForms: readonly ("NFC" | "NFKC")[];
  readonly threads: number | "auto";
}

const COMMON = [
  "algorithm",
  "keepStronger",
  "limits",
  "maxPending",
  "maxPasswordBytes",
  "normalize",
  "threads",
];

/** More than any machine has cores, so a larger count is a mistake. */
const MAX_THREADS = 1024;

function checkPositive(value: unknown, name: string): number {
  if (value === 0) throw new RangeError(`${name} must be at least 1`);
  return checkLimit(value, name);
}

function checkNormalize(value: unknown = true): CheckedPolicy["normalForms"] {
  if (value === "NFKC") return ["NFKC", "NFC"];
  if (typeof value === "boolean") return value ? ["NFC"] : [];
  throw new TypeError(`normalize must be true, false or "NFKC"; received ${typeName(value)}`);
}

function checkThreads(value: unknown = 0): number | "auto" {
  if (value === "auto") return value;
  if (typeof value === "number") return checkInteger(value, "threads", 0, MAX_THREADS);
  throw new TypeError(`threads must be a number or "auto"; received ${typeName(value)}`);
}

/** Such `params` need their `algorithm`, and the error should say that, and not blame a field. */
function namesOtherParams(params: unknown): boolean {
  return ["ln", "cost", "digest"].some((name) => name in Object(params));
}

export function readPolicy(policy: unknown = {}): CheckedPolicy {
  if (typeName(policy) !== "Object") {
    throw new TypeError(`policy must be an object; received ${typeName(policy)}`);
  }
  const recipes = { argon2, scrypt, bcrypt, pbkdf2 }, names = Object.keys(recipes) as "argon2"[];
  const given = policy as Policy | DefaultPolicy;
  const isDefault = given.algorithm === undefined && !namesOtherParams(given.params);
  const algorithm = isDefault ? "argon2" : checkChoice(given.algorithm, "algorithm", names);
  const recipe = recipes[algorithm], own = recipe === argon2 ? ["pepper"] : [];
  const fields = checkObject(policy, "policy", [...COMMON, ...recipe.options, ...own]);
  const { maxPending = 256, maxPasswordBytes = 4096, params = presets.owasp } = fields;
  const options = isDefault ? { mode: fields.mode, params } : fields;
  return {
    scheme: recipe.read(options),
    outerScheme: recipe.read({ ...options, encoding: "phc", variant: undefined }),
    keyring: new Keyring(fields.pepper, fields.secret),
    keepStronger: checkBoolean(fields.keepStronger, "keepStronger", false),
    limits: readLimits(fields.limits),
    maxPending: checkPositive(maxPending, "maxPending"),
    maxPasswordBytes: checkPositive(maxPasswordBytes, "maxPasswordBytes"),
    normalForms: checkNormalize(fields.normalize),
    threads: checkThreads(fields.threads),
  };
}
