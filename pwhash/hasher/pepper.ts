/** The keys of a policy: which one new hashes get, and which one a stored hash needs. */
import { constantTimeEqual, dataToBytes, toBytes, typeName } from "../../internal/bytes.ts";
import { checkObject, checkString } from "../../internal/options.ts";
import { PwhashError } from "../error.ts";
import type { HashInfo } from "../stored/info.ts";

/**
 * Secret keys that are kept outside the database, so that a stolen table alone is of no use for
 * guessing. It needs Argon2, which takes a key as its `secret`. Each hash names its key in `keyid`.
 *
 * | the stored hash has | `verify` |
 * | --- | --- |
 * | The current id | Uses that key |
 * | An old id | Uses that key, and upgrades |
 * | No id | Uses no key, or the policy's `secret`, and upgrades |
 * | An id that is not in `keys` | Rejects with `UnknownPepper` |
 *
 * An id has 1 to 64 bytes, but other libraries may refuse one over 8, the PHC format's limit.
 */
export interface Pepper {
  /** The id of the key for new hashes. */
  current: string;
  /** The keys by id. Keep an old one until no hash names it. 32 random bytes make a good key. */
  keys: Readonly<Record<string, Uint8Array>>;
}

interface Key {
  readonly id?: Uint8Array;
  readonly secret: Uint8Array | undefined;
}

const MAX_ID_LENGTH = 64;

function readKey([name, value]: [string, unknown]): Key {
  const id = dataToBytes(name, "id"), secret = toBytes(value, "Each of pepper.keys").slice();
  if (id.length === 0 || id.length > MAX_ID_LENGTH) {
    throw new RangeError(`Each id in pepper.keys must be 1 to ${MAX_ID_LENGTH} bytes long`);
  }
  if (secret.length === 0) throw new RangeError("Each of pepper.keys must not be empty");
  return { id, secret };
}

export class Keyring {
  readonly current: Key;
  readonly #named: Key[] = [];
  readonly #unnamed: Uint8Array | undefined;

  /** `secret` is the key of the hashes that name none. */
  constructor(pepper: unknown, secret: unknown) {
    this.#unnamed = secret === undefined ? undefined : toBytes(secret, "secret").slice();
    this.current = { secret: this.#unnamed };
    if (pepper === undefined) return;
    const { current, keys } = checkObject(pepper, "pepper", ["current", "keys"]);
    if (typeName(keys) !== "Object") throw new TypeError("pepper.keys must be an object");
    const index = Object.keys(keys as object).indexOf(checkString(current, "pepper.current"));
    if (index < 0) throw new RangeError("pepper.current must be one of the ids in pepper.keys");
    this.#named = Object.entries(keys as object).map(readKey);
    this.current = this.#named[index]!;
  }

  /** The keys that a hash may have been made with: nearly always one. */
  secretsFor(info: HashInfo): (Uint8Array | undefined)[] {
    // Django and Spring Security give Argon2 no key.
    if (info.algorithm !== "argon2" || info.encoding === "foreign") return [undefined];
    const { keyId } = info;
    if (!keyId) return [this.#unnamed];
    // In PHC an empty id means no key. It names none either, so `secret` is still tried.
    if (keyId.length === 0) return this.#unnamed ? [undefined, this.#unnamed] : [undefined];
    const key = this.#named.find(({ id }) => constantTimeEqual(id!, keyId));
    if (key) return [key.secret];
    const message = "Cannot verify the hash: its keyid is not in pepper.keys. Put that key back";
    throw new PwhashError("UnknownPepper", message);
  }
}
