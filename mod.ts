/**
 * Password hashing, Ed25519 signatures and compression. This entry point has the five below in one
 * import. Each of them, and each algorithm, loads less by itself.
 *
 * | to | start with | in |
 * | --- | --- | --- |
 * | Store passwords | {@linkcode createHasher} | {@linkcode [pwhash]} |
 * | Compress responses | {@linkcode withCompression} | {@linkcode [compress/http]} |
 * | Check signatures | {@linkcode [sign/ed25519].PublicKey ed25519.PublicKey} | {@linkcode [sign]} |
 * | Compress data | {@linkcode [compress/gzip].compress gzip.compress} | {@linkcode [compress]} |
 * | Parse bytes and lines | {@linkcode Reader} | {@linkcode [io]} |
 *
 * ```ts
 * import { createHasher } from "@keelson/std";
 *
 * const passwords = createHasher();
 * const stored = await passwords.hash("correct horse");
 * console.log(await passwords.verify(stored, "correct horse")); // true
 * ```
 *
 * @module
 */
export * from "./pwhash/mod.ts";
export * from "./sign/mod.ts";
export * from "./io/mod.ts";
export * from "./compress/mod.ts";
export * from "./compress/http/mod.ts";
