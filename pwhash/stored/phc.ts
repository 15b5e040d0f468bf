/**
 * The string format of the Password Hashing Competition (PHC), for stored hashes:
 * `$id[$v=version][$name=value,…][$salt[$hash]]`.
 *
 * @module
 */
import { decodeBase64, encodeBase64 } from "../../internal/base64.ts";
import { type Bytes, toBytes, typeName } from "../../internal/bytes.ts";
import { checkInteger, checkObject, checkString } from "../../internal/options.ts";
import { invalid, parseDecimal, storedText } from "./parsed.ts";

/** The fields of `$id$v=version$name=value,…$salt$hash`, as {@linkcode parse} gives them. */
export interface Fields {
  /** The algorithm's identifier, such as `"argon2id"`. */
  id: string;
  /** The algorithm's version. */
  version?: number;
  /**
   * The parameters as text, in the order written. JavaScript lists a name that is a number first,
   * but {@linkcode format} writes this object in the order that it was read.
   */
  params: Record<string, string>;
  /** The decoded salt. */
  salt?: Uint8Array<ArrayBuffer>;
  /** The decoded digest. */
  hash?: Uint8Array<ArrayBuffer>;
}

/** The fields that {@linkcode format} takes. */
export interface FormatFields {
  /** Up to 32 characters of `a-z`, `0-9` and `-`. */
  id: string;
  /** The algorithm's version. */
  version?: number | undefined;
  /** Names are like `id`; values are integers, or text of `A-Z`, `a-z`, `0-9` and `/+.-`. */
  params?: Readonly<Record<string, string | number>> | undefined;
  /** The salt. */
  salt?: Bytes | undefined;
  /** The digest. It needs a salt, which may be empty. */
  hash?: Bytes | undefined;
}

const NAME = /^[a-z0-9-]{1,32}$/;
const VALUE = /^[a-zA-Z0-9/+.-]*$/;

/** The names of each parsed `params` as written, since an object puts those like `1` first. */
const orders = /* @__PURE__ */ new WeakMap<object, string[]>();

function parseParams(text: string): Record<string, string> {
  const params: Record<string, string> = {}, order: string[] = [];
  for (const pair of text.split(",")) {
    const [name = "", value, extra] = pair.split("=");
    if (!NAME.test(name) || value === undefined || !VALUE.test(value) || extra !== undefined) {
      throw invalid("a parameter is not of the form name=value");
    }
    if (name === "v" || Object.hasOwn(params, name)) {
      throw invalid("a parameter is repeated or out of place");
    }
    params[name] = value;
    order.push(name);
  }
  orders.set(params, order);
  return params;
}

function parseBytes(text: string, fault: string): Uint8Array<ArrayBuffer> {
  const bytes = decodeBase64(text);
  if (bytes) return bytes;
  throw invalid(fault);
}

const BAD_SALT = "its salt is not unpadded base64, the only kind of salt that Keelson reads in PHC";
const BAD_DIGEST = "its digest is not unpadded base64; was it cut off?";

/**
 * Splits a string in the Password Hashing Competition's format into its fields. It checks the
 * syntax, and knows no algorithm. A salt must be base64, although the format lets an algorithm
 * define another kind.
 *
 * | the specification | Keelson |
 * | --- | --- |
 * | Parameters have a fixed order | They are read in any order |
 * | Argon2's `p` is at most 255 | It is read and written up to RFC 9106's 2²⁴ − 1 |
 * | Argon2's `keyid` has at most 8 bytes | A pepper's id may have 64, and any length is read |
 * | Argon2's `data` has at most 32 bytes, its salt at most 48, and its digest 12 to 64 | Longer ones are read, and digests from 10 bytes |
 * | An empty `keyid=` means no key | A hasher tries it without a key, then with the policy's `secret`, and upgrades either match |
 *
 * @example
 * ```ts
 * import { phc } from "@keelson/std/pwhash";
 *
 * const { id, params } = phc.parse("$argon2id$v=19$m=19456,t=2,p=1$c29tZXNhbHQ");
 * console.log(id, params); // argon2id { m: "19456", t: "2", p: "1" }
 * ```
 */
export function parse(text: string): Fields {
  const [before, id = "", ...parts] = storedText(text).split("$");
  if (before !== "" || !NAME.test(id)) throw invalid("it does not begin with $ and an identifier");
  const fields: Fields = { id, params: {} };
  if (parts[0]?.startsWith("v=")) fields.version = parseDecimal(parts.shift()!.slice(2), "version");
  if (parts[0]?.includes("=")) fields.params = parseParams(parts.shift()!);
  if (parts.length > 2) throw invalid("it has too many fields");
  if (parts.length > 0) fields.salt = parseBytes(parts[0]!, BAD_SALT);
  if (parts.length > 1) fields.hash = parseBytes(parts[1]!, BAD_DIGEST);
  return fields;
}

function formatParams(params: unknown): string {
  if (typeName(params) !== "Object") throw new TypeError("params must be an object");
  const values = new Map<string, unknown>(Object.entries(params as object));
  const asRead = orders.get(params as object)?.filter((name) => values.has(name)) ?? [];
  return [...new Set([...asRead, ...values.keys()])].map((name) => {
    const value = values.get(name);
    const text = typeof value === "number"
      ? String(checkInteger(value, `params.${name}`, -(2 ** 31), 1e15 - 1))
      : checkString(value, `params.${name}`);
    if (name !== "v" && NAME.test(name) && VALUE.test(text)) return `${name}=${text}`;
    throw new RangeError(`params.${name} has a name or a value that the PHC format forbids`);
  }).join(",");
}

/**
 * Joins fields into a string in the Password Hashing Competition's format. To verify against the
 * result, pass it to `parseHash`.
 *
 * @example
 * ```ts
 * import { phc } from "@keelson/std/pwhash";
 *
 * const salt = new TextEncoder().encode("somesalt");
 * console.log(phc.format({ id: "demo", params: { n: 3 }, salt })); // $demo$n=3$c29tZXNhbHQ
 * ```
 */
export function format(fields: FormatFields): string {
  const known = ["id", "version", "params", "salt", "hash"];
  const { id, version, params = {}, salt, hash } = checkObject(fields, "fields", known);
  if (!NAME.test(checkString(id, "id"))) {
    throw new RangeError("id must be 1 to 32 characters of a-z, 0-9 and -");
  }
  const parts = ["", id];
  if (version !== undefined) parts.push(`v=${checkInteger(version, "version", 0, 1e15 - 1)}`);
  const list = formatParams(params);
  if (list) parts.push(list);
  if (salt !== undefined || hash !== undefined) parts.push(encodeBase64(toBytes(salt, "salt")));
  if (hash !== undefined) parts.push(encodeBase64(toBytes(hash, "hash")));
  return parts.join("$");
}
