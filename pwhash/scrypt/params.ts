/** scrypt's parameters and presets. */
import { checkInteger, checkObject } from "../../internal/options.ts";
import { checkAtLeast } from "../stored/limits.ts";

/** scrypt's cost. It takes 128 × `r` × 2^`ln` bytes of memory. */
export interface Params {
  /** The base-2 logarithm of N, the number of blocks. */
  readonly ln: number;
  /** The size of a block, in units of 128 bytes. */
  readonly r: number;
  /** How many times the work is done. It adds time, not memory. */
  readonly p: number;
}

/** RFC 7914's bound on r × p. */
export const MAX_PRODUCT = 2 ** 30 - 1;

export function checkParams(value: unknown): Params {
  const given = checkObject(value, "params", ["ln", "r", "p"]);
  const ln = checkAtLeast(given.ln, "params.ln", 1, 63);
  const r = checkAtLeast(given.r, "params.r", 1, MAX_PRODUCT);
  return { ln, r, p: checkAtLeast(given.p, "params.p", 1, Math.floor(MAX_PRODUCT / r)) };
}

function preset(ln: number, p: number): Params {
  return Object.freeze({ ln, r: 8, p });
}

/**
 * Recommended parameters, each with `r` of 8. OWASP's are `owasp` (`ln` 17, 128 MiB) and
 * `owaspLowMemory` (`ln` 14 and `p` 5, 16 MiB). `interactive` is for logins (`ln` 14, 16 MiB), and
 * `sensitive` for offline use (`ln` 20, 1 GiB).
 */
export const presets: Readonly<
  Record<"owasp" | "owaspLowMemory" | "interactive" | "sensitive", Params>
> = /* @__PURE__ */ Object.freeze({
  owasp: /* @__PURE__ */ preset(17, 1),
  owaspLowMemory: /* @__PURE__ */ preset(14, 5),
  interactive: /* @__PURE__ */ preset(14, 1),
  sensitive: /* @__PURE__ */ preset(20, 1),
});

function floorLog2(value: number): number {
  return Math.floor(value).toString(2).length - 1;
}

/**
 * The parameters that fit a budget of work and of memory, given as libsodium's `opslimit` and
 * `memlimit`.
 *
 * @example
 * ```ts
 * import * as scrypt from "@keelson/std/pwhash/scrypt";
 *
 * console.log(scrypt.fromLimits({ ops: 524288, memoryBytes: 16 << 20 })); // { ln: 14, r: 8, p: 1 }
 * ```
 */
export function fromLimits(limits: { ops: number; memoryBytes: number }): Params {
  const given = checkObject(limits, "limits", ["ops", "memoryBytes"]);
  const ops = Math.max(32768, checkInteger(given.ops, "ops", 0, Number.MAX_SAFE_INTEGER));
  const memory = checkAtLeast(given.memoryBytes, "memoryBytes", 2048, Number.MAX_SAFE_INTEGER);
  // A block takes 1024 bytes and 32 operations. Whichever budget runs out first sets N.
  if (ops < Math.floor(memory / 32)) return { ln: floorLog2(ops / 32), r: 8, p: 1 };
  const ln = floorLog2(memory / 1024);
  return { ln, r: 8, p: Math.floor(Math.min(MAX_PRODUCT, ops / 4 / 2 ** ln) / 8) };
}
