// Everything that sign/ gives out is passed to every reader, under each supported compiler.
import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { join } from "node:path";
import { itWith, root, run, withTempDir } from "../support/environment.ts";
import { packagePath } from "../support/toolchain.ts";

/** For each role: what gives it out, and what reads it. */
type Kind = Record<string, { values: string[]; readers: string[] }>;

const SPELLINGS = ["toHex", "toBase64", "toBase64Url", "toBase58", "toString", "toJSON"];

const TEXT: Kind = {
  PublicKey: {
    values: [
      ...[...SPELLINGS, "toPem", "toOpenSsh", "toMultikey"].map((x) => `publicKey.${x}()`),
      "publicKey.toJwk().x",
      '(text as ed25519.HexString<"PublicKey">)',
    ],
    readers: ["PublicKey.parse", "PublicKey.fromPem", "PublicKey.fromOpenSsh"],
  },
  SecretKey: {
    values: ["keys.toPem()", "keys.toJwk().d", "(await encryptKey(keys, { passphrase: text }))"],
    readers: ["KeyPair.parse", "KeyPair.fromPem", "decrypt"],
  },
  Signature: {
    values: SPELLINGS.map((x) => `signature.${x}()`),
    readers: ["Signature.parse", "Signature.tryParse"],
  },
};

const BYTES: Kind = {
  PublicKey: {
    values: ["publicKey.toBytes()", "publicKey.toSpki()", "blinded.toBytes()"],
    readers: ["PublicKey.fromBytes", "PublicKey.fromSpki", "BlindPublicKey.fromBytes"],
  },
  SecretKey: {
    values: ["secretKey.seed()", "secretKey.toBytes()", "keys.toPkcs8()"],
    readers: ["KeyPair.fromSeed", "KeyPair.fromPkcs8", "SecretKey.fromBytes", "decrypt", "blind"],
  },
  Signature: { values: ["signature.toBytes()"], readers: ["Signature.fromBytes"] },
};

const PREAMBLE = `
import { ed25519 } from ${JSON.stringify(join(root, "sign/mod.ts"))};
import { decryptKey, encryptKey } from ${JSON.stringify(join(root, "sign/encrypted/mod.ts"))};
const { BlindPublicKey, KeyPair, PublicKey, SecretKey, Signature } = ed25519;
declare const keys: ed25519.KeyPair, signature: ed25519.Signature, text: string;
declare const blinded: ed25519.BlindPublicKey;
declare function decrypt(source: Parameters<typeof decryptKey>[0]): void;
declare function blind(seed: ed25519.BlindOptions["blindSeed"]): void;
const { publicKey, secretKey } = keys;`.split("\n");

/** A statement, and the role that its error must ask for, if it is wrong. */
const cases: { line: string; wanted?: string | undefined }[] = [
  ...[TEXT, BYTES].flatMap((kind) =>
    Object.entries(kind).flatMap(([given, { values }]) =>
      Object.entries(kind).flatMap(([role, { readers }]) =>
        readers.flatMap((reader) =>
          values.map((value) => ({
            line: `${reader}(${value});`,
            wanted: role === given ? undefined : role,
          }))
        )
      )
    )
  ),
  { line: 'KeyPair.parse(publicKey.toBase58(), { encoding: "base58" });', wanted: "SecretKey" },
  { line: 'PublicKey.parse(publicKey.toBase58(), { encoding: "base58" });' },
  { line: "KeyPair.fromJwk(publicKey.toJwk());", wanted: "SecretKey" },
  { line: "[publicKey.toBytes()].map(KeyPair.fromSeed);", wanted: "SecretKey" },
  { line: "{ let x = secretKey.seed(); PublicKey.fromBytes(x); }", wanted: "PublicKey" },
  { line: "{ const f = () => keys.toPem(); PublicKey.parse(f()); }", wanted: "PublicKey" },
  { line: "Signature.tryParse(text ? publicKey.toHex() : null);", wanted: "Signature" },
  { line: "KeyPair.parse(text as ed25519.Base64String);", wanted: "SecretKey" },
];

const FLAGS = ("--strict --noEmit --allowImportingTsExtensions --skipLibCheck --pretty false " +
  "--target es2022 --module nodenext --lib esnext,dom").split(" ");
const COMPILERS = ["typescript-5.7", "typescript", "typescript-7"];

describe("roles", () => {
  for (const compiler of COMPILERS) {
    itWith(
      ["node", compiler],
      `stop each mix-up, and no right program, in ${compiler}`,
      () =>
        withTempDir(async (dir) => {
          const lines = [...PREAMBLE, ...cases.map(({ line }) => line)];
          await Deno.writeTextFile(join(dir, "roles.mts"), lines.join("\n"));
          const files = ["roles.mts", join(root, "tests/types/fixtures/sign_plain.ts")];
          const args = [join(packagePath(compiler), "bin/tsc"), ...FLAGS, ...files];
          const { text } = await run("node", args, { cwd: dir, mayFail: true });
          // Editors show an error's first line, so that must name the role.
          const errors = (text.match(/.*error TS\d+.*/g) ?? []).map((error) => {
            const [, line, wanted] = /^roles\.mts\((\d+),.*ForRole<[^"]+"(\w+)">/.exec(error) ?? [];
            return wanted ? { line: lines[Number(line) - 1], wanted } : error;
          });
          assertEquals(errors, cases.filter(({ wanted }) => wanted));
        }),
    );
  }
});
