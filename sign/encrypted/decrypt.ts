import type { Data } from "../../internal/bytes.ts";
import { checkOptions } from "../../internal/options.ts";
import { PwhashError } from "../../pwhash/error.ts";
import { Inputs } from "../../pwhash/run/inputs.ts";
import { checkSignal, runJob } from "../../pwhash/run/job.ts";
import { KeyPair } from "../ed25519/key_pair.ts";
import type { ForRole } from "../formats/role.ts";
import { checkHost, type Owned } from "./aes.ts";
import { enforceLimits, type KeyLimits, readLimits, tooCostly } from "./limits.ts";
import { wrongPassphrase } from "./locked.ts";
import { readSource } from "./source.ts";

/** The options of {@linkcode decryptKey}. */
export interface DecryptKeyOptions {
  /**
   * A string is taken as UTF-8, as `ssh-keygen` and `openssl` take it from a UTF-8 terminal. It may
   * be empty. It is not trimmed, so remove the newline from one that you read from a file. Nor is
   * it normalised: if the key was made with the other spelling of `é`, pass
   * `passphrase.normalize("NFD")` or `"NFC"`. For another encoding, pass bytes.
   */
  passphrase: Data;
  /**
   * A key that asks for more is refused before any work, as `UnsupportedFormat`. That error's
   * `cause` is a `PwhashError` with the code `LimitExceeded`.
   */
  limits?: KeyLimits | undefined;
  /** Stops the call, waiting or running. It then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
}

/**
 * Opens an `OPENSSH PRIVATE KEY` or `ENCRYPTED PRIVATE KEY` block, as text or as a file's bytes, or
 * encrypted PKCS#8 in DER. A key that is not encrypted simply opens.
 *
 * A wrong passphrase rejects with a `SignError` whose code is `KeyMismatch`.
 *
 * Damage to the encrypted data can look the same. A malformed file is `InvalidEncoding`. Another
 * scheme or algorithm, a cipher that the host lacks, or too high a cost is `UnsupportedFormat`. For
 * the cost, its `cause` is a `PwhashError`: `LimitExceeded`, or `OutOfMemory`.
 *
 * A byte order mark, CRLF, UTF-16 and a literal `\n` for each newline are fine. A file may have at
 * most 1 MiB, and its salt 1024 bytes. bcrypt-pbkdf and scrypt run in slices, in the queue of async
 * password hashes. PBKDF2 runs in WebCrypto where the host allows, and there an abort rejects the
 * call while the work goes on.
 *
 * @example
 * ```ts
 * import { KeyPair } from "@keelson/std/sign/ed25519";
 * import { decryptKey, encryptKey } from "@keelson/std/sign/encrypted";
 *
 * const passphrase = "tulip anchor 42";
 * const file = await encryptKey(KeyPair.generate(), { passphrase }); // or ~/.ssh/id_ed25519's text
 *
 * const keys = await decryptKey(file, { passphrase });
 * console.log(keys.publicKey.toOpenSsh()); // ssh-ed25519 AAAA…
 * ```
 */
export async function decryptKey(
  textOrDer: ForRole<Data, "SecretKey">,
  options: DecryptKeyOptions,
): Promise<KeyPair> {
  const inputs = new Inputs();
  let derived: Owned | undefined;
  let plain: Owned | undefined;
  try {
    const fields = checkOptions(options, ["passphrase", "limits", "signal"]);
    const passphrase = inputs.data(fields.passphrase, "passphrase");
    const limits = readLimits(fields.limits);
    const signal = checkSignal(fields.signal);
    signal?.throwIfAborted();
    const key = readSource(textOrDer);
    if (key instanceof KeyPair) return key;
    enforceLimits(key.kdf.cost, limits);
    await checkHost(key.cipher, "read", key.remedy);

    derived = await runJob(key.kdf.derive(passphrase), signal).catch((error) => {
      // A `PwhashError` here means too little memory, unless the caller aborted with one.
      throw error instanceof PwhashError && !signal?.aborted ? tooCostly(error) : error;
    });
    plain = await key.decrypt(derived);
    signal?.throwIfAborted();
    if (!plain) throw wrongPassphrase();
    return key.read(plain);
  } finally {
    derived?.fill(0);
    plain?.fill(0);
    inputs.wipe();
  }
}
