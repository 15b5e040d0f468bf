/** Sets of options, chosen by the measurements in docs/performance.md. */
import {
  type CacheOptions,
  type CompressionOptions,
  DEFAULTS,
  SMALLEST_ENCODINGS,
} from "./options.ts";

/**
 * Options to pass as they are, or to spread and change, since they are frozen. `fastest` takes the
 * least CPU, and `smallest` sends the fewest bytes. They suit the middlewares too.
 *
 * @example
 * ```ts
 * import { presets, withCompression } from "@keelson/std/compress/http";
 *
 * const handler = () => Response.json({ hello: "world" });
 *
 * withCompression(handler, presets.smallest);
 * withCompression(handler, { ...presets.smallest, cache: { maxBytes: 64 << 20 } });
 * ```
 */
export const presets: {
  /** The least CPU for each response: the default options. */
  readonly fastest: Readonly<Omit<CompressionOptions, "filter">>;
  /**
   * The fewest bytes: Brotli at level 6, then zstd at 9, gzip and deflate at 8, and a cache of 16
   * MiB.
   */
  readonly smallest: Readonly<Omit<CompressionOptions, "filter"> & { cache: CacheOptions }>;
} = /* @__PURE__ */ Object.freeze({
  fastest: DEFAULTS,
  smallest: /* @__PURE__ */ Object.freeze({
    encodings: SMALLEST_ENCODINGS,
    // The other codings take about as long at these levels as Brotli does at its own.
    levels: /* @__PURE__ */ Object.freeze({ zstd: 9, gzip: 8, deflate: 8, br: 6 }),
    threshold: 1024,
    cache: /* @__PURE__ */ Object.freeze({ maxBytes: 16777216 }),
  }),
});
