import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import bcryptjs from "bcryptjs";
import { dirname } from "node:path";
import { bcrypt, createHasher } from "../../../pwhash/mod.ts";
import { itWith, run } from "../../support/environment.ts";
import { modulesWith } from "../../support/toolchain.ts";
import { BCRYPT } from "../fixtures.ts";

const hasherWith = (variant) => createHasher({ algorithm: "bcrypt", ...BCRYPT, variant });

/** For each password and hash: whether pgcrypto accepts them, and its own hash of the password. */
const PGCRYPTO = `
  const { PGlite } = require("@electric-sql/pglite");
  const { pgcrypto } = require("@electric-sql/pglite/contrib/pgcrypto");
  PGlite.create({ extensions: { pgcrypto } }).then(async (db) => {
    await db.exec("create extension pgcrypto");
    const sql = "select crypt($1, $2) = $2 as accepts, crypt($1, gen_salt('bf', 4)) as theirs";
    const rows = [];
    for (const pair of JSON.parse(process.argv[1])) rows.push((await db.query(sql, pair)).rows[0]);
    console.log(JSON.stringify(rows));
    await db.close();
  });`;

describe("bcrypt's variant", () => {
  it("is the prefix, and the only one that a policy keeps", async () => {
    const variants = ["2a", "2b", "2y"];
    for (const variant of variants) {
      const hash = await hasherWith(variant).hash("pw");
      assertEquals([hash.slice(0, 4), bcryptjs.compareSync("pw", hash)], [`$${variant}$`, true]);
      assertEquals(variants.filter((x) => !hasherWith(x).needsRehash(hash)), [variant]);
      assertEquals(hasherWith(undefined).needsRehash(hash), variant !== "2b");
    }
  });

  it("is checked", () => {
    const hashWith = (options) => () => bcrypt.hashSync("pw", { ...BCRYPT, ...options });
    assertThrows(hashWith({ variant: "2x" }), Error, "variant");
    assertThrows(hashWith({ variant: "2b", encoding: "phc" }), TypeError, "variant");
  });

  itWith(["node"], "shares a table with pgcrypto", async () => {
    const hasher = hasherWith("2a"), pairs = [];
    for (const password of ["plum kettle", "p\u00e4ss\u00ff\u{1f511}", "x".repeat(72)]) {
      const onUpgrade = (fresh) => pairs.push([password, fresh]);
      await hasher.verify(await bcrypt.hash(password, BCRYPT), password, { onUpgrade });
    }
    pairs.push(["wrong", pairs[0][1]]);
    // Without the optimising compiler, PostgreSQL starts in a fraction of the CPU time.
    const args = ["--liftoff-only", "-e", PGCRYPTO, JSON.stringify(pairs)];
    const cwd = dirname(modulesWith(["@electric-sql/pglite"]));
    const rows = JSON.parse((await run("node", args, { cwd })).text);
    assertEquals(rows.map(({ accepts }) => accepts), [true, true, true, false]);
    for (const [i, { theirs }] of rows.entries()) {
      assert(await hasher.verify(theirs, pairs[i][0]));
      assert(!hasher.needsRehash(theirs));
    }
  });
});
