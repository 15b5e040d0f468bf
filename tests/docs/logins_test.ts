// The manual's recipes for logging in, run as they are printed.
import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { scryptSync } from "node:crypto";
import { bcrypt, PwhashError } from "../../pwhash/mod.ts";
import { importRecipe } from "./extract.ts";

const { default: server, hashes } = await importRecipe("docs/pwhash.md", "logIn");

async function post(path, name, password) {
  const body = new URLSearchParams({ name, password });
  const request = new Request(`https://example.com${path}`, { method: "POST", body });
  return (await server.fetch(request)).status;
}

describe("the guide's server", () => {
  it("gives a name to only one of those who ask at once", async () => {
    const tried = ["correct hörse", "another one"];
    const statuses = await Promise.all(tried.map((x) => post("/signup", "ann", x)));
    assertEquals(statuses.toSorted(), [201, 409]);
    const logins = await Promise.all(tried.map((x) => post("/login", "ann", x)));
    assertEquals(logins, statuses.map((status) => status === 201 ? 200 : 401));
  });

  it("answers bad input with a status, and hides no fault of the table", async () => {
    assertEquals(await post("/login", "nobody", "correct horse"), 401);
    assertEquals(await post("/signup", "bob", "short"), 400);
    assertEquals(await post("/signup", "bob", "\ufffd".repeat(8)), 400);
    assertEquals(await post("/other", "bob", "correct horse"), 404);
    for (const path of ["/signup", "/login"]) {
      assertEquals(await post(path, "bob", "x".repeat(4097)), 400);
      assertEquals(await post(path, "b".repeat(1 << 20), "correct horse"), 400);
    }
    hashes.set("broken", "$argon2id$");
    await assertRejects(() => post("/login", "broken", "pw"), PwhashError);
  });

  it("upgrades an old hash, but not one that was changed meanwhile", async () => {
    const options = { params: { cost: 4 }, encoding: "crypt", longPasswords: "reject" };
    const old = bcrypt.hashSync("pw", options);
    hashes.set("cy", old).set("di", old);
    assertEquals(await post("/login", "cy", "pw"), 200);
    assertMatch(hashes.get("cy"), /^\$argon2id\$/);

    // The row changes as soon as the login has read it.
    hashes.get = () => {
      delete hashes.get;
      hashes.set("di", "changed");
      return old;
    };
    assertEquals(await post("/login", "di", "pw"), 200);
    assertEquals(hashes.get("di"), "changed");
  });
});

describe("the manual's hooks for Better Auth", () => {
  const oldHash = (salt) => {
    const digest = scryptSync("fern7", salt, 64, { N: 16384, r: 16, p: 1, maxmem: 2 ** 26 });
    return `${salt}:${digest.toString("hex")}`;
  };

  it("upgrade the one row, and not a password that was changed meanwhile", async () => {
    const { passwordHooks } = await importRecipe("docs/migration.md", "passwordHooks");
    const [hash, other] = ["a", "b"].map((digit) => oldHash(digit.repeat(32)));
    const account = [{ password: hash }, { password: other }];
    const updateMany = ({ model, where, update }) =>
      ({ account })[model].filter((row) => where.every(({ field, value }) => row[field] === value))
        .forEach((row) => Object.assign(row, update));
    const hooks = passwordHooks(() => Promise.resolve({ adapter: { updateMany } }));

    assertEquals(await hooks.verify({ hash, password: "wrong" }), false);
    assertEquals(account[0].password, hash);
    assert(await hooks.verify({ hash, password: "fern７" }));
    assertMatch(account[0].password, /^\$argon2id\$/);
    assert(await hooks.verify({ hash: account[0].password, password: "fern7" }));
    assertEquals(account[1].password, other);

    const changed = await hooks.hash("new"),
      login = hooks.verify({ hash: other, password: "fern7" });
    account[1].password = changed;
    assert(await login);
    assertEquals(account[1].password, changed);
  });
});
