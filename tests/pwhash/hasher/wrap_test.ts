import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { Buffer } from "node:buffer";
import { createHash, createHmac, pbkdf2Sync, scryptSync } from "node:crypto";
import { importDigest, parseLegacyHash as read } from "../../../pwhash/legacy/mod.ts";
import {
  argon2,
  bcrypt,
  createHasher,
  inspectHash,
  parseHash,
  phc,
  PwhashError,
  verify,
  verifySync,
} from "../../../pwhash/mod.ts";
import { Keyring } from "../../../pwhash/hasher/pepper.ts";
import { decodeAny } from "../../../pwhash/stored/formats.ts";
import { withInnerSecrets } from "../../../pwhash/stored/wrapped/layers.ts";
import { importRecipe } from "../../docs/extract.ts";
import { assertCode } from "../../support/checks.ts";
import { check } from "../../support/properties.ts";
import { ALGORITHMS, ARGON2, BCRYPT, SCRYPT } from "../fixtures.ts";
import { hasherWith } from "../legacy/fixtures.ts";
import * as legacy from "../legacy/hashes.ts";
import { damaged } from "../stored/damage.ts";
import * as foreign from "../stored/foreign_hashes.ts";
import pinned from "./wrapped_hashes.json" with { type: "json" };

const hasher = hasherWith({});
const MD5CRYPT = legacy.hashStarting("$1$"), { PASSWORD } = legacy;
const key = (byte) => new Uint8Array(32).fill(byte);
const peppered = (current, keys, more) => hasherWith({ pepper: { current, keys }, ...more });
const unpadded = (data) => Buffer.from(data).toString("base64").replace(/=+$/, "");
const innerOf = (text) => Buffer.from(phc.parse(text).params.inner, "base64").toString();
const withInner = (text, inner) => text.replace(/inner=[^$]*/, `inner=${unpadded(inner)}`);

async function assertRefusal(promise, code, words) {
  const error = await assertRejects(() => promise, PwhashError, words);
  assertEquals(error.code, code);
}

/** Logs in, and gives what the hash is upgraded to. */
async function logIn(passwords, text, password) {
  let fresh;
  assert(await passwords.verify(read(text), password, { onUpgrade: (x) => fresh = x }), text);
  return fresh;
}

async function assertWraps(passwords, old, password) {
  const wrapped = await passwords.wrap(read(old));
  assert(wrapped.startsWith("$wrapped-"), old);
  assertEquals(phc.format(phc.parse(wrapped)), wrapped);
  assertEquals(await passwords.wrap(read(wrapped)), wrapped);
  assert(passwords.needsRehash(read(wrapped)));
  for (const wrong of [`x${password}`, old]) assert(!await passwords.verify(read(wrapped), wrong));
  assert(!await passwords.verify(read(innerOf(wrapped)), password), old);
  const fresh = await logIn(passwords, wrapped, password);
  assert(!passwords.needsRehash(parseHash(fresh)));
  assertEquals(await logIn(passwords, fresh, password), undefined);
  return wrapped;
}

describe("hasher.wrap", () => {
  it("wraps every foreign format, for parseHash and the plain verify", async () => {
    for (const [, old] of foreign.HASHES) {
      const wrapped = parseHash(await assertWraps(hasher, old, foreign.PASSWORD));
      assertEquals(inspectHash(wrapped).wraps, inspectHash(old).algorithm);
      assert(verifySync(wrapped, foreign.PASSWORD));
    }
  });

  it("wraps every obsolete format, for parseLegacyHash alone", async () => {
    for (const [system, old] of legacy.HASHES) {
      const wrapped = await assertWraps(hasher, old, PASSWORD);
      const { algorithm, params, wraps } = inspectHash(read(wrapped));
      assertEquals([algorithm, params, wraps], ["argon2", ARGON2, system]);
      assertCode(() => parseHash(wrapped), PwhashError, "UnsupportedFormat", "parseLegacyHash");
    }
    assertThrows(() => inspectHash(read(MD5CRYPT)), TypeError, "wrapped");
  });

  it("wraps each policy's hash in each other policy, and leaves its own", async () => {
    const hashers = [
      ...ALGORITHMS.map(({ name, options }) => ({ algorithm: name, ...options })),
      { algorithm: "scrypt", params: SCRYPT, encoding: "crypt" },
      { algorithm: "bcrypt", ...BCRYPT, encoding: "phc" },
      { algorithm: "bcrypt", ...BCRYPT, variant: "2a" },
    ].map((policy) => createHasher(policy));
    for (const from of hashers) {
      const old = await from.hash("pw");
      assertEquals(await from.wrap(old), old);
      for (const to of hashers) if (to !== from) await assertWraps(to, old, "pw");
    }
  });

  it("writes the documented format, and reads a string made by it", async () => {
    const digest = createHash("md5").update("a:pw!").digest();
    const inner = `$digest-md5$at=2$${unpadded("a:!")}$${"A".repeat(22)}`;
    const link = pbkdf2Sync(digest, inner, 1, 32, "sha256").toString("hex");
    const build = (salt) =>
      `$wrapped-scrypt$ln=2,r=1,p=1,inner=${unpadded(inner)}$${unpadded(salt)}$` +
      unpadded(scryptSync(link, salt, 32, { N: 4, r: 1 }));
    await logIn(hasher, build("any salt"), "pw");
    const [prefix, suffix] = [Buffer.from("a:"), Buffer.from("!")];
    const wrapped = await createHasher({ algorithm: "scrypt", params: SCRYPT, encoding: "crypt" })
      .wrap(read(importDigest({ algorithm: "md5", hash: digest, prefix, suffix })));
    assertEquals(wrapped, build(phc.parse(wrapped).salt));
  });

  // Stored rows depend on the bytes of each format's digest. Add to the file, and change nothing.
  it("still reads the strings that it first wrote", async () => {
    for (const [password, texts] of Object.entries(pinned)) {
      for (const text of texts) await logIn(hasher, text, password);
    }
  });

  it("does not let the old digest in, even with the outer hash taken off", async () => {
    const hash = createHash("sha1").update("pw").digest();
    const wrapped = await hasher.wrap(read(importDigest({ algorithm: "sha1", hash })));
    const outer = wrapped.replace("wrapped-", "").replace(/,inner=[^$]*/, "");
    for (const text of [wrapped, outer]) {
      for (const guess of [hash, hash.toString("hex"), hash.toString("base64"), unpadded(hash)]) {
        assert(!await hasher.verify(read(text), guess));
        assert(!await hasher.verify(read(text), "", { hashedAs: guess }));
      }
    }
    const renamed = wrapped.replace("wrapped-", "");
    assertCode(() => parseHash(renamed), PwhashError, "InvalidEncoding", "parameter");
  });

  it("keeps the old spellings, and upgrades none that would lock a user out", async () => {
    const typed = "cafe\u0301";
    const asTyped = await argon2.hash(typed, { params: { ...ARGON2, iterations: 2 } });
    await logIn(hasher, await assertWraps(hasher, asTyped, typed), typed);

    const salt = "0123456789abcdef";
    const hash = scryptSync("fern7", salt, 64, { N: 16384, r: 16, maxmem: 2 ** 26 });
    const lucia = await hasher.wrap(read(`s2:${salt}:${hash.toString("hex")}`));
    assertEquals(await logIn(hasher, lucia, "fern７"), undefined);

    const padded = await hasher.wrap(read(foreign.HASHES[0][1]));
    assertEquals(await logIn(hasher, padded, `${foreign.PASSWORD}\0`), undefined);
  });

  it("keeps WordPress's slashed and trimmed form, and upgrades from the typed one", async () => {
    const typed = ` it's "a\\b" `, theirs = `it\\'s \\"a\\\\b\\"`;
    const mac = createHmac("sha384", "wp-sha384").update(theirs).digest("base64");
    const old = `$wp${await bcrypt.hash(mac, { ...BCRYPT, variant: "2y" })}`;
    await assertWraps(hasher, old, typed);
  });

  it("counts a long password against the inner hash's limit", async () => {
    const passwords = hasherWith({ limits: { legacyRounds: 1000 } });
    const wrapped = await assertWraps(passwords, MD5CRYPT, PASSWORD);
    await assertRefusal(passwords.verify(read(wrapped), legacy.LONGEST), "LimitExceeded", "long");
    await logIn(hasher, await hasher.wrap(read(legacy.LONG_HASHES[0])), legacy.LONGEST);
  });

  it("leaves a stronger hash with keepStronger, but still upgrades a wrapped one", async () => {
    const strong = hasherWith({ params: { ...ARGON2, iterations: 2 } });
    const keeping = hasherWith({ keepStronger: true }), plain = await strong.hash("pw");
    assertEquals(await keeping.wrap(plain), plain);
    const wrapped = await strong.wrap(read(MD5CRYPT));
    assertEquals(await keeping.wrap(read(wrapped)), wrapped);
    assert(!keeping.needsRehash(await logIn(keeping, wrapped, PASSWORD)));
  });

  it("gives each layer its own key, and nests four deep", async () => {
    const keys = { 0: key(9) }, secret = key(7);
    let text = await hasherWith({ secret }).hash("pw"), passwords;
    for (const id of ["1", "2", "3", "4"]) {
      keys[id] = key(Number(id));
      passwords = peppered(id, keys, { secret });
      text = await assertWraps(passwords, text, "pw");
    }
    assert(!await peppered("4", keys).verify(text, "pw"));
    for (const id of ["1", "4"]) {
      assert(!await peppered("4", { ...keys, [id]: key(0) }, { secret }).verify(text, "pw"));
    }
    await assertRefusal(peppered("4", { 4: keys[4] }).verify(text, "pw"), "UnknownPepper");
    await assertRefusal(peppered("0", keys).wrap(text), "LimitExceeded", "4 times");
    assertCode(() => parseHash(withInner(text, text)), PwhashError, "InvalidEncoding", "4 times");
  });

  it("refuses a hash whose key is gone, and adds a pepper to one that had none", async () => {
    const old = await peppered("a", { a: key(1) }).hash("pw"), next = peppered("b", { b: key(2) });
    await assertRefusal(next.wrap(old), "UnknownPepper");
    const wrapped = await assertWraps(next, await hasher.hash("pw"), "pw");
    assert(await verify(wrapped, "pw", { secret: key(2) }));
    assert(!await verify(wrapped, "pw"));
  });

  it("counts both layers against the limits, when it wraps and at login", async () => {
    const old = await argon2.hash("pw", { params: { ...ARGON2, iterations: 2 } });
    const cases = [[old, "workBytes", 3 * 8192], [MD5CRYPT, "legacyRounds", 1000]];
    for (const [text, name, needed] of cases) {
      const enough = hasherWith({ limits: { [name]: needed, memoryBytes: 8192 } });
      const tight = hasherWith({ limits: { [name]: needed - 1 } });
      const wrapped = await enough.wrap(read(text));
      await assertRefusal(tight.wrap(read(text)), "LimitExceeded", name);
      await assertRefusal(tight.verify(read(wrapped), "pw"), "LimitExceeded", name);
    }
    const twice = createHasher({ algorithm: "bcrypt", ...BCRYPT, limits: { bcryptCost: 4 } });
    await assertRefusal(twice.wrap(read(legacy.hashStarting("$wp$"))), "LimitExceeded");
  });

  it("counts bcrypt layers as the sum of their iterations", async () => {
    const costing = (cost) => createHasher({ algorithm: "bcrypt", ...BCRYPT, params: { cost } });
    for (const [[first, ...rest], bcryptCost] of [[[8, 4, 5, 6, 7], 9], [[4, 5, 4], 6]]) {
      let text = await costing(first).hash("pw");
      for (const cost of rest) text = await costing(cost).wrap(text);
      assert(await verify(text, "pw", { limits: { bcryptCost } }));
      const tight = verify(text, "pw", { limits: { bcryptCost: bcryptCost - 1 } });
      await assertRefusal(tight, "LimitExceeded", `asks for ${bcryptCost},`);
    }
  });

  it("refuses what a login would, even if there is nothing to wrap", async () => {
    const old = await peppered("a", { a: key(1) }).hash("pw");
    const wrapped = await peppered("b", { a: key(1), b: key(2) }).wrap(old);
    await assertRefusal(peppered("b", { b: key(2) }).wrap(wrapped), "UnknownPepper");
    const tight = hasherWith({ keepStronger: true, limits: { legacyRounds: 9, workBytes: 8192 } });
    await assertRefusal(tight.wrap(read(await hasher.wrap(read(MD5CRYPT)))), "LimitExceeded");
    const strong = await argon2.hash("pw", { params: { ...ARGON2, iterations: 2 } });
    await assertRefusal(tight.wrap(strong), "LimitExceeded");
  });

  it("gives `secret` to a layer with no id, as to a plain hash, unlike a pepper", async () => {
    for (const text of [await hasher.hash("pw"), await hasher.wrap(read(MD5CRYPT))]) {
      const password = text.startsWith("$wrapped-") ? PASSWORD : "pw";
      assert(!await hasherWith({ secret: key(1) }).verify(read(text), password));
      assert(await logIn(peppered("a", { a: key(1) }), text, password));
    }
  });

  it("tries a spelling in at most three ways, at every depth", async () => {
    const secret = key(1), keyring = new Keyring(undefined, secret), long = new Uint8Array(260);
    const emptyId = (text) => text.replace("p=1", "p=1,keyid=");
    const olds = [
      [await bcrypt.hash("pw", { ...BCRYPT, variant: "2a" }), 3],
      [emptyId(await hasher.hash("pw")), 2],
    ];
    for (let [text, ways] of olds) {
      for (const iterations of [2, 3, 4, 5]) {
        text = await hasherWith({ secret, params: { ...ARGON2, iterations } }).wrap(text);
        const stored = decodeAny(text);
        for (const each of [stored, withInnerSecrets(stored, (info) => keyring.secretsFor(info))]) {
          assertEquals(each.candidates(long, secret).length, ways);
        }
        assert(await verify(text, "pw", { secret }));
        assertCode(() => parseHash(emptyId(text)), PwhashError, "InvalidEncoding", "keyid");
      }
    }
  });

  it("upgrades no password that only a quirk of bcrypt may have let in", async () => {
    const tail = "Z".repeat(255), full = "abc".repeat(24);
    const cases = [
      ["a", "a\0a", false],
      ["x".repeat(71), `${"x".repeat(71)}\0`, false],
      [full, `abc${tail}`, false],
      ["hunter2", `hunter2\0${tail}`, false],
      ["a\0b", "a\0b", true],
      [full, full + "Z".repeat(188), true],
    ];
    for (const [real, typed, isUpgraded] of cases) {
      const old = await bcrypt.hash(real, { ...BCRYPT, variant: "2a" });
      for (const text of [old, await hasher.wrap(old)]) {
        assertEquals(await logIn(hasher, text, typed) !== undefined, isUpgraded, typed);
        assert(await logIn(hasher, text, real));
      }
    }
  });

  it("runs on threads, under maxPending and a signal", async () => {
    using passwords = hasherWith({ threads: 2, maxPending: 2 });
    const calls = [1, 2, 3].map(() => passwords.wrap(read(MD5CRYPT)));
    await assertRefusal(calls.pop(), "Overloaded");
    for (const text of await Promise.all(calls)) await logIn(passwords, text, PASSWORD);
    const signal = AbortSignal.abort(new RangeError("stop"));
    await assertRejects(() => passwords.wrap(read(MD5CRYPT), { signal }), RangeError, "stop");
    await assertRejects(() => passwords.wrap(null), TypeError, "hash");
    await assertRejects(() => passwords.wrap(read(MD5CRYPT), { force: 1 }), TypeError, "force");
    await passwords.close();
  });
});

describe("a damaged wrapped hash", () => {
  it("is refused if it is cut anywhere, or still has its inner digest", async () => {
    for (const { name, options } of ALGORITHMS) {
      const text = await createHasher({ algorithm: name, ...options }).wrap(read(MD5CRYPT));
      for (let end = 0; end < text.length; end++) {
        assertThrows(() => read(text.slice(0, end)), PwhashError);
      }
      assertCode(() => read(withInner(text, MD5CRYPT)), PwhashError, "InvalidEncoding", "digest");
    }
  });

  it("is refused with a typed error, or refuses a wrong password", async () => {
    const limits = {
      legacyRounds: 6000,
      bcryptCost: 5,
      pbkdf2Iterations: 2000,
      workBytes: 1 << 20,
    };
    const passwords = hasherWith({ limits });
    const digest = importDigest({ algorithm: "sha256", hash: key(1), prefix: key(2) });
    const olds = [digest, ...[...legacy.HASHES, ...foreign.HASHES].map(([, hash]) => hash)];
    const texts = await Promise.all(olds.map((old) => hasher.wrap(read(old))));
    texts.push(await hasherWith({ mode: "argon2i" }).wrap(read(texts[0])));
    const anyDamage = fc.oneof(
      damaged(texts).map(([, text]) => text),
      damaged(texts.map(innerOf)).map(([, inner]) => withInner(texts[0], inner)),
      damaged([digest]).map(([, text]) => text),
    );
    await check(
      fc.asyncProperty(anyDamage, async (text) => {
        let isRight;
        try {
          isRight = await passwords.verify(read(text), "wrong");
        } catch (error) {
          if (!(error instanceof PwhashError)) throw error;
          return assert(!error.message.includes(text.slice(-12)), error.message);
        }
        assertEquals(isRight, false);
      }),
      1500,
    );
  });
});

describe("importDigest", () => {
  it("agrees with node:crypto, before and after wrapping", () => {
    const part = fc.option(fc.uint8Array({ maxLength: 150, size: "max" }), { nil: undefined });
    const algorithm = fc.constantFrom("md5", "sha1", "sha256", "sha512");
    return check(
      fc.asyncProperty(fc.record({ algorithm, prefix: part, suffix: part }), async (fields) => {
        const hash = createHash(fields.algorithm).update(fields.prefix ?? "").update("pw")
          .update(fields.suffix ?? "").digest();
        const text = importDigest({ ...fields, hash });
        assertEquals(read(text).system, fields.algorithm);
        await logIn(hasher, text, "pw");
        await assertWraps(hasher, text, "pw");
      }),
      40,
    );
  });

  it("refuses strings, and a digest that was not decoded", () => {
    const fields = { algorithm: "sha256", hash: key(1) };
    for (const name of ["hash", "prefix", "suffix", "salt"]) {
      assertThrows(() => importDigest({ ...fields, [name]: "ab" }), TypeError, name);
    }
    const undecoded = () => importDigest({ ...fields, algorithm: "md5" });
    assertCode(undecoded, PwhashError, "InvalidEncoding", "decoded");
    const parse = () => parseHash(importDigest(fields));
    assertCode(parse, PwhashError, "UnsupportedFormat", "parseLegacyHash");
  });
});

describe("the manual's recipes", () => {
  /** A real table, and the recipes' `query` for it. */
  async function openTable(hashes) {
    const { DatabaseSync } = await import("node:sqlite"), db = new DatabaseSync(":memory:");
    db.exec("CREATE TABLE users (id INTEGER PRIMARY KEY, hash TEXT)");
    for (const hash of hashes) db.prepare("INSERT INTO users (hash) VALUES (?)").run(hash);
    const query = (sql, ...values) => Promise.resolve(db.prepare(sql).all(...values));
    const column = () => db.prepare("SELECT hash FROM users ORDER BY id").all().map((x) => x.hash);
    return { query, column, [Symbol.dispose]: () => db.close() };
  }

  it("wrap a table, stop and resume, and keep a password that changed meanwhile", async () => {
    const { wrapTable } = await importRecipe("docs/migration.md", "wrapTable");
    using table = await openTable([null, "!", ...Array(148).fill(legacy.hashStarting("{SSHA}"))]);
    const changed = await hasher.hash("new"), stop = new AbortController();
    async function query(sql, ...values) {
      const rows = await table.query(sql, ...values);
      if (!sql.startsWith("SELECT")) return rows;
      await table.query("UPDATE users SET hash = ? WHERE id = 5", changed);
      if (values[0] > 0) stop.abort(new RangeError("stop"));
      return rows;
    }
    await assertRejects(() => wrapTable(hasher, query, stop.signal), RangeError, "stop");
    const before = table.column();
    assert(before[2].startsWith("$wrapped-") && before.at(-1).startsWith("{SSHA}"));

    assertEquals([...(await wrapTable(hasher, table.query)).keys()], [2]);
    const after = table.column();
    assertEquals(after.slice(0, 5), [null, "!", before[2], before[3], changed]);
    for (const text of after.slice(5)) assert(text.startsWith("$wrapped-"));
    await logIn(hasher, after.at(-1), PASSWORD);
  });

  it("retire a leaked pepper", async () => {
    const { wrapTable } = await importRecipe("docs/migration.md", "wrapTable");
    const { withKeys } = await importRecipe("docs/pwhash-reference.md", "withKeys");
    const [leaked, fresh] = [key(1), key(2)], old = peppered("v1", { v1: leaked });
    using table = await openTable([await old.hash("pw"), await old.wrap(read(MD5CRYPT))]);
    const passwords = withKeys(leaked, fresh);
    assertEquals((await wrapTable(passwords, table.query)).size, 0);
    const leakedOnly = peppered("v2", { v1: leaked, v2: leaked });
    for (const [index, password] of ["pw", PASSWORD].entries()) {
      const text = table.column()[index];
      assert(!await leakedOnly.verify(read(text), password));
      await logIn(peppered("v2", { v2: fresh }), await logIn(passwords, text, password), password);
    }
    await passwords.close();
  });
});
