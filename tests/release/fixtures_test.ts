// What any release wrote, this one reads. A fixture is never changed.
import { assert, assertEquals, assertMatch, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../deno.json" with { type: "json" };
import * as keelson from "../../mod.ts";
import { parseLegacyHash } from "../../pwhash/legacy/mod.ts";
import { createReliefHasher, parseChallenge, parseProof, prove } from "../../pwhash/relief/mod.ts";
import { decryptKey } from "../../sign/encrypted/mod.ts";
import { text as decode } from "../support/checks.ts";
import { root, run, withTempDir } from "../support/environment.ts";

const { argon2, CompressError, createHasher, gzip, parseHash, Reader, verify, zstd } = keelson;
const { BlindKeyPair, BlindPublicKey, KeyPair, PublicKey, SecretKey, Signature } = keelson.ed25519;

const FOLDER = join(root, "tests/release/fixtures"), CURRENT = `${manifest.version}.json`;
const bytesOf = (base64) => Uint8Array.fromBase64(base64);

const SINCE_0_1 = {
  async "has hashes that verify"({ password, hashes }) {
    const key = bytesOf(hashes.key), pepper = { current: "first", keys: { first: key } };
    const hasher = createHasher({ algorithm: "argon2", params: argon2.presets.owasp, pepper });
    for (const [tried, expected] of [[password, true], [`${password}!`, false]]) {
      for (const hash of hashes.plain) {
        assertEquals(await verify(parseHash(hash), tried), expected, hash);
      }
      const withSecret = argon2.parse(hashes.withSecret);
      assertEquals(await argon2.verify(withSecret, tried, { secret: key }), expected);
      assertEquals(await hasher.verify(parseHash(hashes.peppered), tried), expected);
    }
  },

  "has one key pair in every format"({ keys: { private: secret, public: known } }) {
    const pairs = [
      KeyPair.fromSeed(bytesOf(secret.seed)),
      KeyPair.fromSecretKey(SecretKey.fromBytes(bytesOf(secret.bytes))),
      KeyPair.fromPkcs8(bytesOf(secret.pkcs8)),
      KeyPair.fromPem(secret.pem),
      KeyPair.fromJwk(secret.jwk),
    ];
    for (const pair of pairs) assertEquals(pair.secretKey.toBytes(), bytesOf(secret.bytes));
    const publicKeys = [
      PublicKey.fromBytes(bytesOf(known.bytes)),
      PublicKey.fromSpki(bytesOf(known.spki)),
      PublicKey.fromPem(known.pem),
      PublicKey.fromJwk(known.jwk),
      PublicKey.fromOpenSsh(known.openSsh),
    ];
    for (const key of publicKeys) assert(key.equals(pairs[0].publicKey));
  },

  "has signatures that verify, and that are made again"({ keys, message, signatures }) {
    const pair = KeyPair.fromPem(keys.private.pem);
    function assertSigned(key, base64, options) {
      const signature = Signature.fromBytes(bytesOf(base64));
      const verdicts = [message, `${message}!`].map((x) => key.verifyStrict(signature, x, options));
      assertEquals(verdicts, [true, false]);
    }
    for (const { options, signature } of signatures.deterministic) {
      assertSigned(pair.publicKey, signature, options);
      assertEquals(pair.sign(message, options).toBytes(), bytesOf(signature));
    }
    for (const signature of Object.values(signatures.random)) {
      assertSigned(pair.publicKey, signature);
    }

    const { blindSeed, context, key, signature } = signatures.blinded;
    const options = { blindSeed: bytesOf(blindSeed), context };
    const blinded = BlindPublicKey.fromBytes(bytesOf(key));
    assertSigned(blinded.key, signature);
    assert(blinded.unblind(options).equals(pair.publicKey));
    assertEquals(BlindKeyPair.from(pair, options).sign(message).toBytes(), bytesOf(signature));
  },

  "has streams that decode"({ text, dictionary, streams }) {
    for (const { format, hasDictionary, flushAt, flushedLength, header, ...stream } of streams) {
      const codec = keelson[format], bytes = bytesOf(stream.bytes);
      const options = { maxOutputLength: text.length };
      if (hasDictionary) {
        assertThrows(() => codec.decompress(bytes, options), CompressError);
        options.dictionary = format === "zstd" ? zstd.Dictionary.raw(dictionary) : dictionary;
      }
      assertEquals(decode(codec.decompress(bytes, options)), text);
      if (flushAt) {
        const reader = codec.decompressor(Reader.from(bytes.subarray(0, flushedLength)));
        assertEquals(decode(reader.take(flushAt)), text.slice(0, flushAt));
      }
      if (header) {
        const { name, comment, mtime, extra } = gzip.readHeader(bytes);
        assertEquals({ name, comment, mtime, extra: decode(extra) }, header);
      }
    }
  },
};

const SINCE_0_2 = {
  async "has imported hashes that verify"({ password, imported }) {
    const hasher = createHasher();
    for (const hash of imported) {
      const stored = hash.startsWith("$fbscrypt$") ? parseLegacyHash(hash) : parseHash(hash);
      assertEquals(await hasher.verify(stored, password), true, hash);
      assertEquals(await hasher.verify(stored, `${password}!`), false, hash);
    }
  },

  async "has a hash that each spelling matches"({ normalized: { spellings, hash } }) {
    const hasher = createHasher({ normalize: "NFKC" });
    for (const spelling of spellings) assert(await hasher.verify(parseHash(hash), spelling));
  },

  async "has an encrypted key that opens"({ password, encryptedKey, keys }) {
    const pair = await decryptKey(encryptedKey, { passphrase: password });
    assertEquals(pair.secretKey.toBytes(), bytesOf(keys.private.bytes));
    const error = await assertRejects(() => decryptKey(encryptedKey, { passphrase: "wrong" }));
    assertEquals(error.code, "KeyMismatch");
  },

  "has a key and a signature as text"({ texts, message }) {
    for (const key of texts.publicKey) {
      for (const signature of texts.signature) {
        assert(PublicKey.parse(key).verifyStrict(Signature.parse(signature), message));
      }
    }
  },

  "has messages that decode one by one"({ sessions }) {
    for (const { format, lines, messages } of sessions) {
      const session = keelson[format].decompressSession({ maxOutputLength: 100 });
      assertEquals(messages.map((message) => decode(session.push(bytesOf(message)))), lines);
    }
  },
};

const SINCE_0_3 = {
  async "has digests and wrapped hashes that verify and upgrade"({ password, digests, wrapped }) {
    const pepper = { current: "outer", keys: { outer: bytesOf(wrapped.key) } };
    const hasher = createHasher({
      params: { memoryKiB: 8, iterations: 1, parallelism: 1 },
      pepper,
    });
    for (const hash of wrapped.hashes) assertMatch(hash, /^\$wrapped-/);
    for (const hash of [...digests, ...wrapped.hashes]) {
      let fresh;
      const stored = parseLegacyHash(hash), onUpgrade = (x) => fresh = x;
      assertEquals(await hasher.verify(stored, `${password}!`), false, hash);
      assertEquals(await hasher.verify(stored, password, { onUpgrade }), true, hash);
      assert(await hasher.verify(fresh, password));
    }
  },

  async "has a relief hash that takes its proof, and the password"({ password, relief }) {
    const logins = createReliefHasher({ secret: bytesOf(relief.secret) });
    const stored = parseHash(relief.hash), challenge = parseChallenge(relief.challenge);
    assertEquals(await logins.challenge(relief.name), challenge);
    assertEquals(await logins.challenge(relief.name, stored), challenge);
    assertEquals(await prove(challenge, password), relief.proof);
    assertEquals(await logins.verify(stored, parseProof(relief.proof)), true);
    assertEquals(await logins.verify(stored, await prove(challenge, `${password}!`)), false);
    assert(await createHasher().verify(stored, password));
  },

  "has a key and a signature in each encoding"({ encodings, message }) {
    const key = PublicKey.parse(encodings.multikey);
    for (const [encoding, text] of Object.entries(encodings.publicKey)) {
      assert(PublicKey.parse(text, { encoding }).equals(key));
      const signature = Signature.parse(encodings.signature[encoding], { encoding });
      assert(key.verifyStrict(signature, message));
    }
  },
};

function checksOf({ version }) {
  if (version === "0.1.0") return SINCE_0_1;
  if (version === "0.2.0") return { ...SINCE_0_1, ...SINCE_0_2 };
  return { ...SINCE_0_1, ...SINCE_0_2, ...SINCE_0_3 };
}

for (const file of readdirSync(FOLDER)) {
  describe(`the fixture ${file}`, () => {
    const fixture = JSON.parse(Deno.readTextFileSync(join(FOLDER, file)));
    for (const [name, check] of Object.entries(checksOf(fixture))) it(name, () => check(fixture));
  });
}

describe("write_fixture.ts", () => {
  it("has been run for this version", () => assert(readdirSync(FOLDER).includes(CURRENT)));

  it("writes a fixture that passes, and never replaces one", () =>
    withTempDir(async (dir) => {
      const write = () => run("deno", ["run", "-RW", "tests/release/write_fixture.ts", dir]);
      const read = () => Deno.readTextFileSync(join(dir, CURRENT));
      await write();
      const written = read();
      const fixture = JSON.parse(written);
      for (const check of Object.values(checksOf(fixture))) await check(fixture);
      assertMatch((await assertRejects(write)).message, /AlreadyExists/);
      assertEquals(read(), written);
    }));
});
