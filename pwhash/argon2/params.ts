/** Argon2's parameters and presets. */
import { checkInteger, checkObject } from "../../internal/options.ts";
import { checkAtLeast, MAX_U32 } from "../stored/limits.ts";

/** The variant of Argon2. Use `"argon2id"` unless another system dictates otherwise. */
export type Mode = "argon2id" | "argon2i" | "argon2d";

/** Argon2's cost. */
export interface Params {
  /** The memory, in KiB: at least 8 for each lane, and under WebAssembly's 4 GiB in all. */
  readonly memoryKiB: number;
  /** The number of passes over the memory. */
  readonly iterations: number;
  /** The number of lanes. They are computed on one thread. Other libraries may refuse over 255. */
  readonly parallelism: number;
}

/** The modes, at the index that RFC 9106 gives each. */
export const MODES: readonly Mode[] = ["argon2d", "argon2i", "argon2id"];

export const MIN_SALT_LENGTH = 8;

export function checkParams(value: unknown, minKiBPerLane = 8): Params {
  const given = checkObject(value, "params", ["memoryKiB", "iterations", "parallelism"]);
  const parallelism = checkAtLeast(given.parallelism, "params.parallelism", 1, 2 ** 24 - 1);
  return {
    memoryKiB: checkAtLeast(
      given.memoryKiB,
      "params.memoryKiB",
      minKiBPerLane * parallelism || 1,
      MAX_U32,
    ),
    iterations: checkAtLeast(given.iterations, "params.iterations", 1, MAX_U32),
    parallelism,
  };
}

function preset(memoryKiB: number, iterations: number): Params {
  return Object.freeze({ memoryKiB, iterations, parallelism: 1 });
}

/**
 * Recommended parameters, each with one lane. `owasp` is OWASP's: 19 MiB and 2 passes. The rest are
 * libsodium's: `interactive` is 64 MiB and 2 passes, `moderate` 256 MiB and 3, and `sensitive` 1
 * GiB and 4.
 */
export const presets: Readonly<Record<"owasp" | "interactive" | "moderate" | "sensitive", Params>> =
  /* @__PURE__ */ Object.freeze({
    owasp: /* @__PURE__ */ preset(19456, 2),
    interactive: /* @__PURE__ */ preset(65536, 2),
    moderate: /* @__PURE__ */ preset(262144, 3),
    sensitive: /* @__PURE__ */ preset(1048576, 4),
  });

/**
 * The parameters that libsodium derives from its `opslimit` and `memlimit`.
 *
 * @example
 * ```ts
 * import * as argon2 from "@keelson/std/pwhash/argon2";
 *
 * const params = argon2.fromLimits({ ops: 2, memoryBytes: 64 << 20 });
 * console.log(params); // { memoryKiB: 65536, iterations: 2, parallelism: 1 }
 * ```
 */
export function fromLimits(limits: { ops: number; memoryBytes: number }): Params {
  const { ops, memoryBytes } = checkObject(limits, "limits", ["ops", "memoryBytes"]);
  const bytes = checkInteger(memoryBytes, "memoryBytes", 0, MAX_U32 * 1024);
  return checkParams(preset(Math.floor(bytes / 1024), checkAtLeast(ops, "ops", 1, MAX_U32)));
}
