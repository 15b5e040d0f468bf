// The recipes of docs/sign.md, against a sender that signs with node:crypto.
import { assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Buffer } from "node:buffer";
import { generateKeyPairSync, sign } from "node:crypto";
import { IoError } from "../../io/mod.ts";
import { ed25519 } from "../../sign/mod.ts";
import { importRecipe } from "../docs/extract.ts";

const EVENT = { type: 1, text: "héllo 日本" }, BODY = JSON.stringify(EVENT, null, 1);
const now = () => Math.floor(Date.now() / 1000);

function newSender() {
  const { publicKey, privateKey } = generateKeyPairSync("ed25519");
  return {
    key: Buffer.from(publicKey.export({ format: "jwk" }).x, "base64url"),
    sign: (text, encoding) => sign(null, Buffer.from(text), privateKey).toString(encoding),
  };
}

const sender = newSender(), stranger = newSender();
const post = (headers, body = BODY) =>
  new Request("https://example.com/", { method: "POST", headers, body });

Deno.env.set("WEBHOOK_KEY", `whpk_${sender.key.toString("base64")}`);
const { readInteraction } = await importRecipe("docs/sign.md", "readInteraction");
const { default: server, events } = await importRecipe("docs/sign.md", "receive");

/** `read` gives the event that was accepted, or `null`. */
const RECIPES = {
  Discord: {
    read: (request) =>
      readInteraction(request, ed25519.PublicKey.parse(sender.key.toString("hex"))),
    headersOf: (signer, timestamp, body = BODY) => ({
      "x-signature-timestamp": timestamp,
      "x-signature-ed25519": signer.sign(timestamp + body, "hex"),
    }),
  },
  "Standard Webhooks": {
    async read(request) {
      events.clear();
      const { status } = await server.fetch(request);
      assertEquals(status, events.size === 1 ? 204 : 401);
      return events.get("msg_1") ?? null;
    },
    headersOf: (signer, timestamp, body = BODY) => ({
      "webhook-id": "msg_1",
      "webhook-timestamp": timestamp,
      "webhook-signature": `v1a,${signer.sign(`msg_1.${timestamp}.${body}`, "base64")}`,
    }),
  },
};

for (const [name, { read, headersOf }] of Object.entries(RECIPES)) {
  describe(`the recipe for ${name}`, () => {
    it("gives the JSON of an authentic request, from a clock that is a little off", async () => {
      for (const offset of [0, -60, 60]) {
        assertEquals(await read(post(headersOf(sender, now() + offset))), EVENT);
      }
    });

    it("verifies the bytes, of which a byte order mark is part", async () => {
      const marked = `\ufeff${BODY}`;
      assertEquals(await read(post(headersOf(sender, now(), marked), marked)), EVENT);
      assertEquals(await read(post(headersOf(sender, now()), marked)), null);
    });

    it("refuses another sender, and another body", async () => {
      assertEquals(await read(post(headersOf(stranger, now()))), null);
      assertEquals(await read(post(headersOf(sender, now()), `${BODY} `)), null);
    });

    it("refuses a signed timestamp that is old, far ahead or no number", async () => {
      for (const timestamp of [now() - 400, now() + 4000, "soon", ""]) {
        assertEquals(await read(post(headersOf(sender, timestamp))), null);
      }
    });

    it("refuses a header that is missing, cut or garbled, and does not throw", async () => {
      const headers = headersOf(sender, now());
      for (const [header, value] of Object.entries(headers)) {
        const { [header]: _, ...others } = headers;
        assertEquals(await read(post(others)), null);
        for (const wrong of ["", "v1a,", "é!", String(value).slice(0, -4), now() - 100]) {
          assertEquals(await read(post({ ...others, [header]: wrong })), null);
        }
      }
    });
  });
}

describe("the server for Standard Webhooks", () => {
  const { read, headersOf } = RECIPES["Standard Webhooks"];

  it("needs a right signature among the first four of the kind v1a", async () => {
    const timestamp = now();
    const [right, old] = [sender, stranger].map((x) =>
      headersOf(x, timestamp)["webhook-signature"]
    );
    const send = (list) =>
      read(post({ ...headersOf(sender, timestamp), "webhook-signature": list }));
    assertEquals(await send(`v1,${btoa("x".repeat(32))} ${old} ${right}`), EVENT);
    assertEquals(await send(`${old} ${right.replace("v1a", "v1b")}`), null);
    assertEquals(await send(`${old} `.repeat(4) + right), null);
  });

  it("acts once for an id", async () => {
    await read(post(headersOf(sender, now())));
    const { status } = await server.fetch(post(headersOf(sender, now(), "2"), "2"));
    assertEquals([status, [...events.values()]], [204, [EVENT]]);
  });
});

describe("a body over the limit", () => {
  it("is refused by both recipes, even if it is signed", async () => {
    const body = "1".repeat(2 ** 20 + 1);
    const [discord, standard] = Object.values(RECIPES).map(({ headersOf }) =>
      post(headersOf(sender, now(), body), body)
    );
    await assertRejects(() => RECIPES.Discord.read(discord), IoError);
    assertEquals((await server.fetch(standard)).status, 400);
  });
});
