/** The bounds on what an encrypted key may ask for. */
import { checkLimit, checkObject } from "../../internal/options.ts";
import { MAX_BYTES } from "../../internal/wasm/instance.ts";
import { PwhashError } from "../../pwhash/error.ts";
import { BEYOND_WASM } from "../../pwhash/run/workspace.ts";
import { readLimits as readHashLimits } from "../../pwhash/stored/limits.ts";
import { SignError } from "../error.ts";

/**
 * The most that an encrypted key may ask for. `Infinity` waives a limit. The tools ask for far
 * less: OpenSSH 9.2 for 16 rounds, and OpenSSL 3.0 for 2048 iterations, or for scrypt in 16 MiB,
 * which is about 32 MiB of work.
 */
export interface KeyLimits {
  /** The rounds of an OpenSSH key, which `ssh-keygen -a` sets. The default is 1024. */
  bcryptRounds?: number | undefined;
  /** The iterations of PBKDF2, times the blocks of its output. The default is 10 million. */
  pbkdf2Iterations?: number | undefined;
  /** The memory of scrypt. The default is 2 GiB. */
  memoryBytes?: number | undefined;
  /** The memory of scrypt, times the passes over it. The default is 8 GiB. */
  workBytes?: number | undefined;
}

/** An amount for some of the limits: what a key asks for, or what it is allowed. */
export type KdfCost = { [Name in keyof KeyLimits]?: number };

const NAMES = ["bcryptRounds", "pbkdf2Iterations", "memoryBytes", "workBytes"] as const;

/** It admits the `-a 1000` that some guides advise, and is twice the work of bcrypt's limit. */
const DEFAULT_BCRYPT_ROUNDS = 1024;

/** Checks the `limits` option, and fills in the defaults, which are otherwise those of pwhash. */
export function readLimits(value: unknown = {}): Required<KdfCost> {
  const { bcryptRounds = DEFAULT_BCRYPT_ROUNDS, ...shared } = checkObject(value, "limits", NAMES);
  return {
    ...readHashLimits(shared),
    bcryptRounds: checkLimit(bcryptRounds, "limits.bcryptRounds"),
  };
}

/** `SignErrorCode` has no member for a cost, so the `cause` carries pwhash's code for it. */
export function tooCostly(cause: PwhashError): SignError {
  return new SignError("UnsupportedFormat", `Cannot read the key: ${cause.message}`, { cause });
}

export function enforceLimits(cost: KdfCost, limits: Required<KdfCost>): void {
  for (const name of NAMES) {
    const asked = cost[name] ?? 0;
    if (asked <= limits[name]) continue;
    const advice = (cost.memoryBytes ?? 0) > MAX_BYTES
      ? `A higher limit would not help: ${BEYOND_WASM}`
      : "Raise that limit if you trust the key";
    const reason = `it asks for ${asked}, and limits.${name} is ${limits[name]}. ${advice}`;
    throw tooCostly(new PwhashError("LimitExceeded", reason));
  }
}
