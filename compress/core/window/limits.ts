/** How large a window a decoder accepts, and how much memory that takes. */
import { checkLimit, type Fields } from "../../../internal/options.ts";
import { Fault } from "../../error.ts";
import type { Placement } from "./window.ts";

/** The option of the formats whose data states its window. */
export interface WindowOptions {
  /**
   * Data that states a larger window is refused with `WindowTooLarge`. The default is 128 MiB. But
   * if this is not given and `maxOutputLength` is at most 128 MiB, data may state any window, and
   * is refused only if it fills over 128 MiB of it, as it can in a session.
   *
   * That admits a small file of `zstd --long=31`. Memory grows with the output, by a third at a
   * time, whatever a header claims. A decoder holds up to 1.5 windows, or a window and 1 MiB if
   * that is more. Unusual `lc` and `lp` in a `.lzma` header add up to 6 MiB, and a Brotli header up
   * to 1.7 MiB.
   */
  maxWindowSize?: number | undefined;
}

const DEFAULT_MAX_WINDOW = 2 ** 27;

export function readMaxWindow({ maxWindowSize = DEFAULT_MAX_WINDOW }: Fields): number {
  return checkLimit(maxWindowSize, "maxWindowSize");
}

/** For the formats whose windows can be over the default. */
export interface WindowLimits {
  /** The largest window that a header may state. */
  readonly stated: number;
  /** How much of it the output may fill. */
  readonly filled: number;
}

/**
 * A window takes memory only as the output fills it, so under a low output limit any may be stated.
 * A session's limit is for each push, and there it is `filled` that bounds the memory.
 */
export function readWindowLimits(options: Fields): WindowLimits {
  const max = readMaxWindow(options);
  const { maxWindowSize, maxOutputLength } = options;
  const isOutputSmall = typeof maxOutputLength === "number" && maxOutputLength <= max;
  return { stated: maxWindowSize === undefined && isOutputSmall ? Infinity : max, filled: max };
}

/** Checks a window of `size` bytes, through which `total` bytes of output have passed. */
export function checkFilled(size: number, total: number, limits: WindowLimits): void {
  if (total > limits.filled) checkWindow(size, limits.filled);
}

export function checkWindow(size: number, max: number): void {
  if (size <= max) return;
  throw new Fault("WindowTooLarge", `its window is ${size} bytes, and maxWindowSize is ${max}`);
}

/**
 * Where a decoder's window of `size` bytes lies, if a call adds up to `chunkSize`. Sliding costs a
 * copy of it, so that waits until half as much lies unused.
 */
export function placeOutput(base: number, size: number, chunkSize: number): Required<Placement> {
  const step = Math.max(1 << 20, Math.ceil(size / 2));
  return { base, step, span: size + step + chunkSize };
}
