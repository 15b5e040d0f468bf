// The manual's recipes for jose, against the real package.
import { assert, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { ed25519 } from "../../sign/mod.ts";
import { importRecipe, JOSE } from "../docs/extract.ts";
import { keysOf } from "./fixtures.ts";

const jose = await import(JOSE);
const { issueToken, readToken } = await importRecipe("docs/sign-reference.md", "issueToken");
const { keysFromJose } = await importRecipe("docs/sign-reference.md", "keysFromJose");

function isSignedBy(key, token) {
  const [header, payload, signature] = token.split(".");
  return key.verify(ed25519.Signature.parse(signature), `${header}.${payload}`);
}

describe("the recipes for jose", () => {
  it("issue and read a token with our keys, and with jose's", async () => {
    for (const keys of [keysOf(1), await keysFromJose()]) {
      const token = await issueToken(keys, "ada");
      assert(isSignedBy(keys.publicKey, token));
      assertEquals((await readToken(token, keys.publicKey)).sub, "ada");
      const forged = () => readToken(token, keysOf(2).publicKey);
      await assertRejects(forged, jose.errors.JWSSignatureVerificationFailed);
    }
  });

  it("read the public key of a token that jose made alone, and refuse it when expired", async () => {
    const { privateKey, publicKey } = await jose.generateKeyPair("EdDSA");
    const token = await new jose.SignJWT().setProtectedHeader({ alg: "EdDSA" })
      .setExpirationTime(1).sign(privateKey);
    const key = ed25519.PublicKey.fromJwk(await jose.exportJWK(publicKey));
    assert(isSignedBy(key, token));
    await assertRejects(() => readToken(token, key), jose.errors.JWTExpired);
  });
});
