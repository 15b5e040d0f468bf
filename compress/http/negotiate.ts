/** Choosing a content coding (RFC 9110, section 12.5.3). */
import { checkString } from "../../internal/options.ts";

/** A coding's name as it is compared. */
export function canonical(coding: string): string {
  const name = coding.trim().toLowerCase();
  return name === "x-gzip" ? "gzip" : name;
}

/** The weight of each coding. An entry whose weight is malformed is left out. */
function parseWeights(header: string): Map<string, number> {
  const weights = new Map<string, number>();
  for (const entry of header.split(",")) {
    const [coding = "", ...parameters] = entry.split(";"), name = canonical(coding);
    const q = parameters.map((parameter) => parameter.split("=")).find(([key = ""]) =>
      canonical(key) === "q"
    );
    const text = q ? q.slice(1).join("=").trim() : "1";
    if (/^(\d\.?\d*|\.\d+)$/.test(text) && +text <= 1 && !weights.has(name)) {
      weights.set(name, +text);
    }
  }
  return weights;
}

/** Most clients of a server send the same header, so the last one is not parsed again. */
let last: { header: string; weights: ReadonlyMap<string, number> } | undefined;

function weightsOf(header: string): ReadonlyMap<string, number> {
  if (last?.header !== header) last = { header, weights: parseWeights(header) };
  return last.weights;
}

/**
 * The coding that a client likes best: one of `offered`, `"identity"`, or `null` if it accepts
 * neither. The client's weights decide, and the order of `offered` breaks ties.
 *
 * `*` and `x-gzip` are understood, and a malformed entry is ignored.
 *
 * @example
 * ```ts
 * import { negotiateEncoding } from "@keelson/std/compress/http";
 *
 * console.log(negotiateEncoding("gzip, zstd", ["zstd", "gzip"])); // zstd
 * console.log(negotiateEncoding("gzip, zstd;q=0.5", ["zstd", "gzip"])); // gzip
 * ```
 */
export function negotiateEncoding<const T extends string>(
  acceptEncoding: string | null | undefined,
  offered: readonly T[],
): T | "identity" | null {
  if (!Array.isArray(offered)) throw new TypeError("offered must be an array of codings");
  const weights = weightsOf(checkString(acceptEncoding ?? "", "acceptEncoding"));
  let best: T | "identity" | null = null, bestWeight = 0;
  for (const coding of [...offered, "identity"] as (T | "identity")[]) {
    const name = canonical(checkString(coding, "Each of offered"));
    // Identity is acceptable unless it is excluded, but anything that is asked for goes first.
    const weight = weights.get(name) ?? weights.get("*") ??
      (name === "identity" ? Number.MIN_VALUE : 0);
    if (weight > bestWeight) [best, bestWeight] = [coding, weight];
  }
  return best;
}
