/** The role of bytes, text or a JWK, as a type. None of these members exists at run time. */

/** What some bytes, a text or a JWK hold. */
export type Role = "PublicKey" | "SecretKey" | "Signature";

/**
 * A `T` that holds a key or a signature, and that the readers of the other roles refuse.
 *
 * It is a union with the plain `T`, so a variable that began as one takes any other `T`, and the
 * compiler then knows that the role is gone.
 *
 * - A role exists only in types. A value loses it in a file, in JSON, in a template string, through
 *   `slice()`, `trim()`, `buffer` and their like, and in a variable that is declared as `string` or
 *   `Uint8Array`.
 * - It says nothing of the format: `fromPem(publicKey.toHex())` compiles, and throws.
 * - An array or a map takes its type from its first contents, and so does a variable that a
 *   callback reassigns. Bytes that you overwrite keep their role too. If one will hold other roles
 *   later, declare it: `const parts: Uint8Array[] = [publicKey.toBytes()]`.
 */
export type WithRole<T, R extends Role> =
  | T
  // A union's generic overloads can be called only if each member has the very same ones.
  | (T & Pick<T, keyof T & ("reduce" | "reduceRight" | "findLast")> & { readonly __role: R });

/**
 * What a reader takes: a `T` of this role, or a plain one. If the compiler refuses your argument,
 * it is a key or signature of another role.
 */
export type ForRole<T, R extends Role> = T & { readonly __role?: R; __mayHold?(role: R): void };
