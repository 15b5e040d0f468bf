// Writes what this version produces to fixtures/<version>.json, for every later version to read.
// Run it once for each release; it never replaces a file. All of its keys and secrets are public.
//   deno run -RW tests/release/write_fixture.ts [folder]
import { createCipheriv, createHash, pbkdf2Sync, scryptSync } from "node:crypto";
import { join } from "node:path";
import manifest from "../../deno.json" with { type: "json" };
import * as keelson from "../../mod.ts";
import { importDigest, importFirebaseHash, parseLegacyHash } from "../../pwhash/legacy/mod.ts";
import { createReliefHasher, prove } from "../../pwhash/relief/mod.ts";
import { encryptKey } from "../../sign/encrypted/mod.ts";

const { argon2, bcrypt, createHasher, ed25519, importHash, pbkdf2, scrypt, Writer, zstd } = keelson;
const random = () => crypto.getRandomValues(new Uint8Array(32));

const password = "correct h\u00f6rse \u{1f40e}", message = "A message for later versions";
const text = Array.from({ length: 40 }, (_, i) => `Row ${i}: ${i ** 3} bolts in the keelson\n`)
  .join("");
const dictionary = " bolts in the keelson\nRow ";

async function writeHashes() {
  const params = { memoryKiB: 64, iterations: 2, parallelism: 2 }, key = random();
  const pepper = { current: "first", keys: { first: key } };
  return {
    plain: [
      ...["argon2id", "argon2i", "argon2d"].map((mode) =>
        argon2.hashSync(password, { params, mode })
      ),
      ...["phc", "crypt"].flatMap((encoding) => [
        scrypt.hashSync(password, { params: { ln: 6, r: 8, p: 2 }, encoding }),
        bcrypt.hashSync(password, { params: { cost: 4 }, encoding, longPasswords: "reject" }),
      ]),
      ...["SHA-256", "SHA-512"].map((digest) =>
        pbkdf2.hashSync(password, { params: { digest, iterations: 1000 } })
      ),
    ],
    key: key.toBase64(),
    withSecret: argon2.hashSync(password, { params, secret: key }),
    peppered: await createHasher({ algorithm: "argon2", params, pepper }).hash(password),
  };
}

/** Columns as other systems hold them, made by the host where it can, and joined by us. */
function writeImported() {
  const salt = random(), signerKey = random(), separator = Uint8Array.of(7);
  const costs = { N: 64, r: 8, p: 1 }, params = { memoryKiB: 64, iterations: 2, parallelism: 2 };
  const firebaseKey = scryptSync(password, Uint8Array.of(...salt, ...separator), 32, costs);
  const argon2i = keelson.phc.parse(argon2.hashSync(password, { params, mode: "argon2i" }));
  return [
    ...["SHA-1", "SHA-256", "SHA-512"].map((digest) =>
      importHash({
        algorithm: "pbkdf2",
        params: { digest, iterations: 100 },
        salt,
        hash: pbkdf2Sync(password, salt, 100, 80, digest.replace("SHA-", "sha")),
      })
    ),
    importHash({
      algorithm: "scrypt",
      params: { ln: 6, r: 8, p: 1 },
      salt,
      hash: scryptSync(password, salt, 16, costs),
    }),
    importHash({
      algorithm: "argon2",
      mode: "argon2i",
      params,
      salt: argon2i.salt,
      hash: argon2i.hash,
    }),
    importFirebaseHash({
      passwordHash: createCipheriv("aes-256-ctr", firebaseKey, new Uint8Array(16))
        .update(signerKey).toString("base64"),
      salt: salt.toBase64(),
      signerKey: signerKey.toBase64(),
      saltSeparator: separator.toBase64(),
      rounds: 8,
      memCost: 6,
    }),
  ];
}

function writeDigests() {
  const prefix = random(), suffix = random();
  return ["md5", "sha1", "sha256", "sha512"].flatMap((algorithm) => {
    const digestOf = (...parts) => parts.reduce((x, part) => x.update(part), createHash(algorithm));
    return [
      importDigest({ algorithm, hash: digestOf(password).digest() }),
      importDigest({
        algorithm,
        prefix,
        suffix,
        hash: digestOf(prefix, password, suffix).digest(),
      }),
    ];
  });
}

const BCRYPT = { params: { cost: 4 }, encoding: "crypt", longPasswords: "reject" };

/** Each old hash inside Argon2id, one inside each other policy, and one inside four layers. */
async function writeWrapped(olds) {
  const params = { memoryKiB: 32, iterations: 3, parallelism: 1 }, key = random();
  const wrap = (policy, hash) => createHasher(policy).wrap(parseLegacyHash(hash));
  const policies = [
    { params, mode: "argon2i" },
    { params, mode: "argon2d" },
    { params, pepper: { current: "outer", keys: { outer: key } } },
    { algorithm: "scrypt", params: { ln: 5, r: 8, p: 1 }, encoding: "crypt" },
    { algorithm: "bcrypt", ...BCRYPT },
    { algorithm: "pbkdf2", params: { digest: "SHA-256", iterations: 1001 } },
    { algorithm: "pbkdf2", params: { digest: "SHA-512", iterations: 1001 } },
  ];
  let layered = olds.at(-1);
  for (const policy of policies.slice(3)) layered = await wrap(policy, layered);
  const hashes = await Promise.all([
    ...olds.map((hash) => wrap({ params }, hash)),
    ...policies.map((policy) => wrap(policy, olds[0])),
  ]);
  return { key: key.toBase64(), hashes: [...hashes, layered] };
}

async function writeRelief() {
  const secret = random(), name = "\u00e5da", logins = createReliefHasher({ secret });
  const challenge = await logins.challenge(name), proof = await prove(challenge, password);
  return {
    secret: secret.toBase64(),
    name,
    challenge,
    proof,
    hash: await logins.hash(name, proof),
  };
}

function writeEncodings(value) {
  return {
    hex: value.toHex(),
    base64: value.toBase64(),
    base64url: value.toBase64Url(),
    base58: value.toBase58(),
  };
}

/** One hash, which each of the spellings must match. */
async function writeNormalized() {
  const params = { memoryKiB: 64, iterations: 2, parallelism: 2 };
  const spellings = ["fern\uff17", "fern7"];
  const hasher = createHasher({ algorithm: "argon2", params, normalize: "NFKC" });
  return { spellings, hash: await hasher.hash(spellings[0]) };
}

function writeTexts(value) {
  return [value.toHex(), value.toBase64(), value.toJSON()];
}

function writeSession(format) {
  const session = keelson[format].compressSession(), lines = text.split(/(?<=\n)/).slice(0, 3);
  return { format, lines, messages: lines.map((line) => session.push(line).toBase64()) };
}

function writeKeys(pair) {
  const { secretKey, publicKey } = pair;
  return {
    private: {
      seed: secretKey.seed().toBase64(),
      bytes: secretKey.toBytes().toBase64(),
      pkcs8: pair.toPkcs8().toBase64(),
      pem: pair.toPem(),
      jwk: pair.toJwk(),
    },
    public: {
      bytes: publicKey.toBytes().toBase64(),
      spki: publicKey.toSpki().toBase64(),
      pem: publicKey.toPem(),
      jwk: publicKey.toJwk(),
      openSsh: publicKey.toOpenSsh("fixture"),
    },
  };
}

function writeSignatures(pair) {
  const encode = (signature) => signature.toBytes().toBase64(), context = "fixture";
  const blindSeed = random(), blind = ed25519.BlindKeyPair.from(pair, { blindSeed, context });
  const signer = pair.signer();
  signer.update(message);
  return {
    deterministic: [{}, { context }, { prehash: true }, { context, prehash: true }]
      .map((options) => ({ options, signature: encode(pair.sign(message, options)) })),
    random: {
      noise: encode(pair.sign(message, { noise: random() })),
      streamed: encode(signer.finalize()),
    },
    blinded: {
      blindSeed: blindSeed.toBase64(),
      context,
      key: blind.publicKey.key.toBytes().toBase64(),
      signature: encode(blind.sign(message)),
    },
  };
}

/** With `flushAt`, the first `flushedLength` bytes hold the text up to there. */
function writeStream(format, { hasDictionary, flushAt, ...options } = {}) {
  const used = { ...options };
  if (hasDictionary) {
    used.dictionary = format === "zstd" ? zstd.Dictionary.raw(dictionary) : dictionary;
  }
  if (options.header) {
    used.header = { ...options.header, extra: new TextEncoder().encode(options.header.extra) };
  }
  const stream = { format, ...options, hasDictionary, flushAt };
  if (!flushAt) return { ...stream, bytes: keelson[format].compress(text, used).toBase64() };
  const sink = Writer.allocating(), compressor = keelson[format].compressor(sink, used);
  compressor.write(text.slice(0, flushAt));
  compressor.flush();
  const flushedLength = sink.toBytes().length;
  compressor.write(text.slice(flushAt));
  compressor.finish();
  return { ...stream, flushedLength, bytes: sink.toBytes().toBase64() };
}

const header = { name: "b\u00f6lts.txt", comment: "A fixture", mtime: 1700000000, extra: "KS\0\0" };
const streams = [
  ...["deflateRaw", "zlib", "gzip", "zstd"].flatMap((format) => [
    writeStream(format),
    writeStream(format, { flushAt: 500 }),
    writeStream(format, format === "gzip" ? { header } : { hasDictionary: true }),
  ]),
  writeStream("deflateRaw", { strategy: "huffman-only" }),
  writeStream("zstd", { level: 19, checksum: false }),
  writeStream("zstd", { level: 13, hasDictionary: true }),
  writeStream("deflateRaw", { level: 10 }),
  writeStream("zlib", { level: 11, windowLog: 9 }),
  writeStream("gzip", { level: 12 }),
  ...[0, 1, 4, 6, 9, 10, 11].map((level) => writeStream("brotli", { level })),
  writeStream("brotli", { flushAt: 500, windowLog: 10 }),
];

const { version } = manifest, pair = ed25519.KeyPair.generate();
const hashes = await writeHashes(), imported = writeImported(), digests = writeDigests();
const variants = ["2a", "2y"].map((variant) => bcrypt.hashSync(password, { ...BCRYPT, variant }));
const fixture = {
  version,
  password,
  hashes: { ...hashes, plain: [...hashes.plain, ...variants] },
  keys: writeKeys(pair),
  message,
  signatures: writeSignatures(pair),
  text,
  dictionary,
  streams,
  imported,
  normalized: await writeNormalized(),
  encryptedKey: await encryptKey(pair, { passphrase: password }),
  texts: { publicKey: writeTexts(pair.publicKey), signature: writeTexts(pair.sign(message)) },
  sessions: ["deflateRaw", "zlib", "gzip", "zstd", "brotli"].map(writeSession),
  digests,
  wrapped: await writeWrapped([...hashes.plain, ...variants, ...imported, ...digests]),
  relief: await writeRelief(),
  encodings: {
    publicKey: writeEncodings(pair.publicKey),
    signature: writeEncodings(pair.sign(message)),
    multikey: pair.publicKey.toMultikey(),
  },
};
const path = join(Deno.args[0] ?? join(import.meta.dirname, "fixtures"), `${version}.json`);
Deno.writeTextFileSync(path, `${JSON.stringify(fixture, null, 2)}\n`, { createNew: true });
