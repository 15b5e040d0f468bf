/**
 * Verifying many signatures at once.
 *
 * Entries are taken in groups, each checked with one equation, so memory does not grow with their
 * number. A group is complete before the kernel starts on it, so an iterator may use the kernel too.
 */
import { type Data, typeName } from "../../internal/bytes.ts";
import { checkObject, refuseArgument } from "../../internal/options.ts";
import { GROUP_SIZE } from "./layout.ts";
import { readMessage, type VariantOptions } from "./options.ts";
import { type PublicKey, verifyingKeyOf } from "./public_key.ts";
import { bytesOfSignature, type Signature } from "./signature.ts";
import { checkGroup, type Claim, toClaim } from "./verifying.ts";

/** One signature of a batch, with the `context` and `prehash` that it was made with. */
export interface BatchEntry extends VariantOptions {
  /** The signature. */
  readonly signature: Signature;
  /** What it signs. */
  readonly message: Data;
  /** Whose it should be. */
  readonly publicKey: PublicKey;
}

const FIELDS = ["signature", "message", "publicKey", "context", "prehash"];
const REMEDY = "put context and prehash in each entry";

/** Each message is hashed as it comes, so an iterator may reuse its buffer. */
function* groupsOf(entries: Iterable<BatchEntry>): Generator<Claim[]> {
  if (typeof entries?.[Symbol.iterator] !== "function") {
    throw new TypeError(
      `entries must be an array or other iterable; received ${typeName(entries)}`,
    );
  }
  let group: Claim[] = [];
  for (const entry of entries) {
    const fields = checkObject(entry, "Each entry", FIELDS);
    const key = verifyingKeyOf(fields.publicKey);
    const signature = bytesOfSignature(fields.signature);
    group.push(toClaim(key, signature, readMessage(fields.message, fields)));
    if (group.length < GROUP_SIZE) continue;
    yield group;
    group = [];
  }
  yield group;
}

/**
 * Whether `verify` is true of every entry, in about half the time. An empty batch is valid.
 *
 * It checks 64 entries at a time, so memory stays bounded. Each group is one equation, in which
 * every signature has a fresh random 128-bit weight, so wrong ones cannot be made to cancel out.
 *
 * @example
 * ```ts
 * import { KeyPair, verifyBatch } from "@keelson/std/sign/ed25519";
 *
 * const keys = KeyPair.generate();
 * const { publicKey } = keys;
 * const entries = [
 *   { publicKey, message: "one", signature: keys.sign("one") },
 *   { publicKey, message: "two", signature: keys.sign("two") },
 * ];
 * console.log(verifyBatch(entries)); // true
 * ```
 */
export function verifyBatch(entries: Iterable<BatchEntry>): boolean {
  refuseArgument(arguments[1], "verifyBatch", REMEDY);
  // Later entries are still read, so that a malformed one throws wherever it stands.
  let isValid = true;
  for (const group of groupsOf(entries)) isValid &&= checkGroup(group);
  return isValid;
}

/**
 * The indices of the entries that `verify` is false of, in order. When all are valid it does no
 * more work than `verifyBatch`, so call it alone if you need them.
 *
 * @example
 * ```ts
 * import { findInvalid, KeyPair } from "@keelson/std/sign/ed25519";
 *
 * const keys = KeyPair.generate();
 * const { publicKey } = keys;
 * const entries = [
 *   { publicKey, message: "one", signature: keys.sign("one") },
 *   { publicKey, message: "two", signature: keys.sign("too") },
 * ];
 * console.log(findInvalid(entries)); // [ 1 ]
 * ```
 */
export function findInvalid(entries: Iterable<BatchEntry>): number[] {
  refuseArgument(arguments[1], "findInvalid", REMEDY);
  const invalid: number[] = [];
  let start = 0;
  for (const group of groupsOf(entries)) {
    if (!checkGroup(group)) {
      for (const [index, claim] of group.entries()) {
        if (!checkGroup([claim])) invalid.push(start + index);
      }
    }
    start += group.length;
  }
  return invalid;
}
