/** bcrypt's parameter and preset. */
import { checkObject } from "../../internal/options.ts";
import { checkAtLeast } from "../stored/limits.ts";

/** bcrypt's cost. */
export interface Params {
  /** The base-2 logarithm of the number of iterations, from 4 to 31. */
  readonly cost: number;
}

export function checkParams(value: unknown): Params {
  return { cost: checkAtLeast(checkObject(value, "params", ["cost"]).cost, "params.cost", 4, 31) };
}

/** OWASP's recommended cost, which is 10. */
export const presets: { readonly owasp: Params } = /* @__PURE__ */ Object.freeze({
  owasp: /* @__PURE__ */ Object.freeze({ cost: 10 }),
});
