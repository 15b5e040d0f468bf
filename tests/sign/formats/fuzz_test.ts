import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { Buffer } from "node:buffer";
import { ed25519, SignError } from "../../../sign/mod.ts";
import { text, utf8 } from "../../support/checks.ts";
import { check } from "../../support/properties.ts";
import {
  berPkcs8,
  der,
  KEYS,
  openSshBytes,
  openSshPem,
  pkcs8,
  PUBLIC,
  SEED,
  spki,
  sshStrings,
} from "./encoders.ts";
import { flipBit, refuses, toPem } from "../fixtures.ts";

const { KeyPair, PublicKey, SecretKey, Signature } = ed25519;
const attributes = der(0xa0, new Uint8Array(130));
const fromText = (parse) => (bytes) => parse(text(bytes));
const fromOpenSshBytes = (bytes) => KeyPair.fromPem(toPem("OPENSSH PRIVATE KEY", bytes));
const fromOpenSshBlob = (bytes) => PublicKey.fromOpenSsh(`ssh-ed25519 ${bytes.toBase64()}`);
const fromSecretBytes = (bytes) => KeyPair.fromSecretKey(SecretKey.fromBytes(bytes));

const samplesOf = (type, texts, holdsBoth) =>
  Object.fromEntries(
    Object.entries(texts).map(([name, sample]) => [
      `${type.name}.parse of ${name}`,
      [fromText(type.parse), utf8(sample), holdsBoth],
    ]),
  );

/** The tags of the fields of a well-formed BER sequence. */
function fieldTags(ber) {
  let at = 0;
  function walk(isOutermost) {
    const tag = ber[at++], tags = [];
    if ((tag & 0x1f) === 0x1f) at += ber.subarray(at).findIndex((byte) => byte < 0x80) + 1;
    const first = ber[at++];
    if (first === 0x80) {
      while (ber[at] > 0) tags.push(walk().tag);
      at += 2;
      return { tag, tags };
    }
    const digits = first > 0x80 ? ber.subarray(at, at += first - 0x80) : [first];
    const end = at + digits.reduce((length, digit) => length * 256 + digit, 0);
    while (isOutermost && at < end) tags.push(walk().tag);
    at = end;
    return { tag, tags };
  }
  return walk(true).tags;
}

/** PKCS#8's public half is optional, and damage can make the attributes swallow it. */
const hasPublicField = (ber) => fieldTags(ber).some((tag) => tag === 0x81 || tag === 0xa1);
const always = () => true;

/** The third item says whether an input holds both halves, so that no damage gives another key. */
const BINARY = {
  "PKCS#8 v1": [KeyPair.fromPkcs8, pkcs8()],
  "PKCS#8 v2": [
    KeyPair.fromPkcs8,
    pkcs8({ version: 1, more: [attributes, der(0x81, [0], PUBLIC)] }),
    hasPublicField,
  ],
  "PKCS#8 in BER": [KeyPair.fromPkcs8, berPkcs8(), hasPublicField],
  "SPKI": [PublicKey.fromSpki, spki()],
  "an OpenSSH private key": [fromOpenSshBytes, openSshBytes(), always],
  "an OpenSSH public key": [fromOpenSshBlob, sshStrings("ssh-ed25519", PUBLIC)],
  "a raw secret key": [fromSecretBytes, KEYS.secretKey.toBytes(), always],
  "a raw public key": [PublicKey.fromBytes, PUBLIC],
};
const TEXT = {
  "private PEM": [fromText(KeyPair.fromPem), utf8(KEYS.toPem())],
  "OpenSSH's PEM": [fromText(KeyPair.fromPem), utf8(openSshPem()), always],
  "public PEM": [fromText(PublicKey.fromPem), utf8(KEYS.publicKey.toPem())],
  "an OpenSSH line": [fromText(PublicKey.fromOpenSsh), utf8(KEYS.publicKey.toOpenSsh("me"))],
  ...samplesOf(PublicKey, {
    "hexadecimal": PUBLIC.toHex(),
    "base64 of SPKI": spki().toBase64(),
    "whpk_": `whpk_${PUBLIC.toBase64()}`,
    "a JWK": JSON.stringify(KEYS.publicKey.toJwk()),
    "authorized_keys": `command="a \\" b",no-pty ${KEYS.publicKey.toOpenSsh("me")}`,
    "known_hosts": `@cert-authority ssh-host ${KEYS.publicKey.toOpenSsh()}`,
  }),
  ...samplesOf(KeyPair, {
    "hexadecimal": KEYS.secretKey.toBytes().toHex(),
    "a JWK": JSON.stringify(KEYS.toJwk()),
    "PEM in a .env file": JSON.stringify(openSshPem()),
  }, always),
  ...samplesOf(
    KeyPair,
    { "base64 of BER": berPkcs8().toBase64() },
    (input) => hasPublicField(Buffer.from(text(input).replace(/[^\w+/-]/g, ""), "base64")),
  ),
  ...samplesOf(Signature, { "base64": KEYS.sign("m").toBase64() }),
};

/** Parses, or fails with a `SignError` whose message quotes no run of the input. */
function attempt(parse, input, holdsBoth) {
  let result;
  try {
    result = parse(input);
  } catch (error) {
    if (!(error instanceof SignError)) throw error;
    const message = error.message.replace("@keelson/std/sign/encrypted", "");
    return assert(!/[\w+/]{20}/.test(message), message);
  }
  if (holdsBoth?.(input)) assertEquals(result.secretKey.seed(), SEED);
}

const bytes = fc.oneof(
  fc.nat(255),
  fc.constantFrom(0, 1, 0x24, 0x30, 0x80, 0x81, 0x82, 255, ...utf8('-\n\\ ="')),
);
const edits = fc.array(
  fc.tuple(fc.noBias(fc.nat()), fc.nat(4), fc.array(bytes, { maxLength: 4 })),
  { minLength: 1, maxLength: 3 },
);

function edited(sample, list) {
  const damaged = [...sample];
  for (const [at, count, added] of list) damaged.splice(at % sample.length, count, ...added);
  return Uint8Array.from(damaged);
}

describe("only a SignError escapes from", () => {
  for (const [name, [parse, sample, holdsBoth]] of Object.entries({ ...BINARY, ...TEXT })) {
    it(`${name}, with bytes replaced, added and removed`, () => {
      assert(parse(sample));
      const property = fc.property(edits, (list) => {
        attempt(parse, edited(sample, list), holdsBoth);
      });
      check(property, 600);
    });
  }

  for (const [name, [parse, sample, holdsBoth]] of Object.entries(BINARY)) {
    it(`${name}, with any bit flipped or cut at any byte`, () => {
      for (let bit = 0; bit < sample.length * 8; bit++) {
        attempt(parse, flipBit(sample, bit), holdsBoth);
        if (bit % 8 === 0) refuses(() => parse(sample.subarray(0, bit / 8)), "InvalidEncoding");
      }
    });
  }

  it("BER whose attributes have swallowed the public half, which alone may be another key", () => {
    const hex = berPkcs8().toHex();
    const swallowed = Uint8Array.fromHex(hex.replace("0000a180", ""));
    assertEquals([berPkcs8(), swallowed, BINARY["PKCS#8 v2"][1], pkcs8()].map(hasPublicField), [
      true,
      false,
      true,
      false,
    ]);
    assertEquals(KeyPair.fromPkcs8(swallowed).secretKey.seed(), SEED);
  });

  it("text that is put together from the pieces of key files", () => {
    const files = [KEYS.toPem(), KEYS.publicKey.toPem(), openSshPem(), KEYS.publicKey.toOpenSsh()];
    const pieces = [...files.flatMap((x) => [x, ...x.split(/(?<=\s)/)]), "RSA ", "\\n", "#", "\0"];
    pieces.push('"', "{", "@revoked ", "whsk_", "whpk_", PUBLIC.toHex(), SEED.toBase64());
    const unit = fc.oneof(fc.constantFrom(...pieces), fc.string({ unit: "binary", maxLength: 2 }));
    const property = fc.property(fc.array(unit), (list) => {
      const readers = [KeyPair.fromPem, PublicKey.fromPem, PublicKey.fromOpenSsh];
      for (const parse of [...readers, KeyPair.parse, PublicKey.parse, Signature.parse]) {
        attempt(parse, list.join(""));
      }
    });
    check(property, 600);
  });

  it("a JWK with any JSON in its members", () => {
    const jwk = KEYS.toJwk(), names = fc.constantFrom("kty", "crv", "x", "d", "alg", "use", "keys");
    const values = fc.oneof(
      fc.jsonValue(),
      fc.stringMatching(/^[\w-]{42}[AQ+]=?$/),
      fc.constantFrom(undefined, "constructor", "RSA", "Ed448", ...Object.values(jwk)),
    );
    const property = fc.property(fc.dictionary(names, values, { maxKeys: 2 }), (change) => {
      attempt(KeyPair.fromJwk, { ...jwk, ...change }, always);
      attempt(PublicKey.fromJwk, { ...jwk, ...change });
    });
    check(property, 1000);
  });
});

describe("a damaged file of another signing tool", () => {
  const minisign = "RWTq7gkGRJYjN5EnhpyFmydRxnWe+QIQb6EgRYdctHPoWnrdb8Q/T+O9";
  const samples = [
    minisign,
    `untrusted comment: minisign public key\n${minisign}\n`,
    toPem("SSH SIGNATURE", utf8("SSHSIG")),
    `ada@example.com namespaces="git" ${KEYS.publicKey.toOpenSsh()}`,
  ].map(utf8);

  it("lets only a SignError escape", () =>
    check(
      fc.property(fc.constantFrom(...samples), edits, (sample, list) => {
        for (const { parse } of [PublicKey, KeyPair, Signature]) {
          attempt(fromText(parse), edited(sample, list));
        }
      }),
      600,
    ));
});
