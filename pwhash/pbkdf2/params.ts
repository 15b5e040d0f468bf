/** PBKDF2's parameters and presets. */
import { checkChoice, checkObject } from "../../internal/options.ts";
import { checkAtLeast, MAX_U32 } from "../stored/limits.ts";

/** The hashes that new passwords may be stored with. */
export type StrongDigest = "SHA-256" | "SHA-512";

/** The hash under PBKDF2's HMAC. */
export type Digest = "SHA-1" | StrongDigest;

/** PBKDF2's hash and cost. */
export interface Params<D extends Digest = Digest> {
  /** The hash. */
  readonly digest: D;
  /** The number of iterations. */
  readonly iterations: number;
}

export const DIGEST_SIZES: Readonly<Record<Digest, number>> = {
  "SHA-1": 20,
  "SHA-256": 32,
  "SHA-512": 64,
};

export function checkParams(
  value: unknown,
  digests: readonly Digest[] = ["SHA-1", "SHA-256", "SHA-512"],
): Params {
  const given = checkObject(value, "params", ["digest", "iterations"]);
  return {
    digest: checkChoice(given.digest, "params.digest", digests),
    iterations: checkAtLeast(given.iterations, "params.iterations", 1, MAX_U32),
  };
}

/** OWASP's recommended parameters: 600,000 iterations of SHA-256, or 220,000 of SHA-512. */
export const presets: {
  readonly owasp: Params<"SHA-256">;
  readonly owaspSha512: Params<"SHA-512">;
} = /* @__PURE__ */ Object.freeze({
  owasp: /* @__PURE__ */ Object.freeze({ digest: "SHA-256", iterations: 600000 }),
  owaspSha512: /* @__PURE__ */ Object.freeze({ digest: "SHA-512", iterations: 220000 }),
});
