/** The browser's half of server relief. */
import type { Data } from "../../internal/bytes.ts";
import { costOf } from "../argon2/encoding.ts";
import { PwhashError } from "../error.ts";
import { checkCost } from "../run/calls.ts";
import type { Inputs } from "../run/inputs.ts";
import { type Call, mapJob, runAsync } from "../run/job.ts";
import { readLimits } from "../stored/limits.ts";
import type { Abortable, Limits, MadeBy } from "../types.ts";
import { deriveKey } from "./derive.ts";
import { decodeChallenge, encode } from "./encoding.ts";
import { checkStrength } from "./strength.ts";
import type { Challenge, Plain, Proof } from "./types.ts";

/** The options of {@linkcode prove}. */
export interface ProveOptions extends Abortable {
  /** A challenge that asks for more is refused with `LimitExceeded`, before any allocation. */
  limits?: Limits | undefined;
}

/** What an ordinary hasher takes by default, so that it can verify every password proved here. */
const MAX_PASSWORD_BYTES = 4096;

function copyPassword(password: unknown, inputs: Inputs): Uint8Array {
  const isText = typeof password === "string";
  // A string has at least as many bytes as its length, so a huge one need not be encoded.
  const isHuge = isText && password.length > MAX_PASSWORD_BYTES;
  const typed = isHuge ? undefined : inputs.data(password, "password");
  if (!typed || typed.length > MAX_PASSWORD_BYTES) {
    const message = `Cannot take the password: it is over ${MAX_PASSWORD_BYTES} bytes`;
    throw new PwhashError("PasswordTooLong", message);
  }
  return isText ? inputs.data(password.normalize("NFC"), "password") : typed;
}

/**
 * Checks that text from the server is a challenge. Other text is `InvalidEncoding`. Its cost is
 * judged by {@linkcode prove}.
 *
 * @example
 * ```ts
 * import { parseChallenge } from "@keelson/std/pwhash/relief";
 *
 * const text = "$relief-challenge$v=1$m=19456,t=2,p=1$c2l4dGVlbiBieXRlIHN0cg";
 * console.log(parseChallenge(text) === text); // true
 * ```
 */
export function parseChallenge(text: Plain<string> | Challenge): Challenge {
  decodeChallenge(text);
  return text as Challenge;
}

/**
 * Answers a challenge, by computing Argon2id in slices that leave the page responsive. A string is
 * taken in Unicode's form NFC, and bytes as they are. A challenge cheaper than `owasp` is
 * `WeakParameters`, and a password over 4096 bytes is `PasswordTooLong`.
 *
 * @priority 8
 * @example
 * ```ts
 * import { parseChallenge, prove } from "@keelson/std/pwhash/relief";
 *
 * const text = "$relief-challenge$v=1$m=19456,t=2,p=1$c2l4dGVlbiBieXRlIHN0cg";
 * const proof = await prove(parseChallenge(text), "correct horse");
 * console.log(proof); // $relief-proof$v=1$m=19456,t=2,p=1$c2l4dGVlbiBieXRlIHN0cg$…
 * ```
 */
export function prove(
  challenge: MadeBy<"parseChallenge", Challenge>,
  password: Plain<Data>,
  options?: ProveOptions,
): Promise<Proof> {
  const call: Call<Proof> = {
    options: ["limits"],
    prepare(fields, inputs) {
      const limits = readLimits(fields.limits), terms = decodeChallenge(challenge);
      checkCost(costOf(checkStrength(terms.params, "the challenge")), limits);
      return mapJob(deriveKey(terms, copyPassword(password, inputs)), (key) => {
        const proof = encode("proof", terms, key);
        key.fill(0);
        return proof as Proof;
      });
    },
  };
  return runAsync(call, options);
}
