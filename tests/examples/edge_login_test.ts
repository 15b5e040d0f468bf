// examples/edge-login, started by its own command: its page in Chromium, and its guards over HTTP.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { join } from "node:path";
import { parseChallenge, prove } from "../../pwhash/relief/mod.ts";
import { browse } from "../support/chromium.ts";
import { itWith, withTempDir } from "../support/environment.ts";
import { withServer } from "../support/servers.ts";

/** The command would install the last two itself, but says so on standard error. */
const NEEDS = ["node", "esbuild", "workerd"];

/** All that the Worker logs goes to standard error, so `quiet` shows that it logs no proof. */
function withExample(dir, flags, fn) {
  const args = ["tools/run.mjs", "edge-login", "--port=0", `--dir=${dir}`, ...flags];
  return withServer("node", args, fn, { quiet: true, signal: "SIGTERM" });
}

/** Runs in Chromium. It fills in the page, presses each button, and notes what is then shown. */
async function drive(steps) {
  const page = open("/"), shown = [], element = (id) => page.document.getElementById(id);
  async function until(condition) {
    for (let tries = 0; !condition(); tries++) {
      if (tries === 1500) throw new Error(`Never ${condition}: ${page.document.body?.innerText}`);
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
  }
  await until(() => element("outside")?.hidden === false);
  for (const [button, fields] of steps) {
    if (button === "restart") {
      await fetch("/test/restart");
      continue;
    }
    for (const [id, value] of Object.entries(fields)) element(id).value = value;
    element(button).click();
    await until(() => element("status").textContent !== "Working…");
    shown.push([element("status").textContent, element("user").textContent]);
  }
  return shown;
}

const FIRST = "first password", SECOND = "second password";

/** A button and the fields, then the message and the user that the page must show. */
const STEPS = [
  ["signup", { name: "ada", password: "short" }, "A password needs at least 8 characters", ""],
  ["signup", { name: " Ａda", password: FIRST }, "Signed up", "ada"],
  ["change", { old: SECOND, new: SECOND }, "The old password is wrong", "ada"],
  ["change", { old: FIRST, new: SECOND }, "Changed the password", "ada"],
  ["logout", {}, "Logged out", ""],
  ["login", { name: "ada", password: FIRST }, "The name or the password is wrong", ""],
  ["restart"],
  ["login", { name: "ADA", password: SECOND }, "Logged in, and raised the cost", "ada"],
  ["logout", {}, "Logged out", ""],
  ["login", { name: "ada", password: SECOND }, "Logged in", "ada"],
];

const DRIVER = `<!doctype html><meta charset="utf-8"><script type="module">
  const shown = await (${drive})(${JSON.stringify(STEPS)}).catch(String);
  fetch("/test/end", { method: "POST", body: JSON.stringify(shown) });
</script>`;

async function call(url, path, fields, headers = {}) {
  const response = await fetch(url + path, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: typeof fields === "string" ? fields : JSON.stringify(fields),
  });
  const setCookie = response.headers.get("set-cookie") ?? "";
  const session = { cookie: setCookie.split(";")[0] };
  return { status: response.status, body: await response.json(), setCookie, session };
}

describe("the edge login", () => {
  itWith(
    [...NEEDS, "chromium"],
    "signs up, changes a password, logs in and raises the cost, and sends no password",
    () =>
      withTempDir(async (dir) => {
        const [restart, restarted, ended] = [0, 1, 2].map(() => Promise.withResolvers());
        const sent = [];
        let upstream, browsing;
        // The driver must share the page's origin, which must outlast the restart.
        const options = { hostname: "127.0.0.1", port: 0, onListen() {} };
        await using proxy = Deno.serve(options, async (request) => {
          const { pathname } = new URL(request.url), { method, headers } = request;
          const body = method === "POST" ? await request.text() : undefined;
          if (pathname === "/test/driver") {
            return new Response(DRIVER, { headers: { "content-type": "text/html" } });
          } else if (pathname === "/test/restart") {
            restart.resolve();
            await restarted.promise;
          } else if (pathname === "/test/end") {
            ended.resolve(JSON.parse(body));
          } else {
            sent.push(`${request.url} ${body}`);
            return fetch(upstream + pathname, { method, headers, body });
          }
          return new Response();
        });
        const challenge = async () =>
          (await call(upstream, "/challenge", { name: "ada" })).body.challenge;

        await withExample(dir, [], async (url) => {
          upstream = url;
          browsing = browse(`http://127.0.0.1:${proxy.addr.port}/test/driver`, ended.promise);
          await Promise.race([restart.promise, browsing]);
        });
        await withExample(dir, ["--memory-kib=20480"], async (url) => {
          upstream = url;
          const before = await challenge();
          restarted.resolve();
          const expected = STEPS.filter((step) => step.length > 1).map((step) => step.slice(2));
          assertEquals(await browsing, expected);
          assertMatch(before, /m=19456,/);
          assertMatch(await challenge(), /m=20480,/);
        });
        assertEquals(sent.filter((text) => /(first|second)\W/.test(text)), []);
        const worker = await Deno.readTextFile(join(dir, "worker.js"));
        assert(!worker.includes("WebAssembly.") && !worker.includes("AGFzbQ"));
      }),
  );

  itWith(
    NEEDS,
    "guards rows and sessions",
    () =>
      withTempDir((dir) =>
        withExample(dir, [], async (url) => {
          const post = (...args) => call(url, ...args);
          const statusOf = async (...args) => (await post(...args)).status;
          const challengeOf = async (name) => (await post("/challenge", { name })).body.challenge;
          const proofOf = async (name, password) =>
            prove(parseChallenge(await challengeOf(name)), password);
          const [first, second] = [await proofOf("ada", FIRST), await proofOf("ada", SECOND)];
          const bobs = await proofOf("bob", FIRST), before = await challengeOf("ada");

          const unknown = await post("/login", { name: "ada", proof: second });
          const ada = await post("/signup", { name: "ada", proof: first });
          assertMatch(ada.setCookie, /^session=[0-9a-f]{64};.* HttpOnly; SameSite=Strict$/);
          assertEquals(await challengeOf(" ADA"), before);
          assertEquals(await post("/login", { name: "ada", proof: second }), unknown);
          assertEquals(unknown.status, 401);

          // Nothing but Ada's session together with her password replaces her row.
          assertEquals(await statusOf("/signup", { name: "Ada ", proof: second }), 409);
          assertEquals(await statusOf("/signup", { name: "bob", proof: first }), 400);
          const bob = await post("/signup", { name: "bob", proof: bobs });
          const change = { name: "ada", proof: first, newProof: second };
          assertEquals(await statusOf("/password", change), 401);
          assertEquals(await statusOf("/password", { ...change, proof: bobs }, bob.session), 400);
          assertEquals(await statusOf("/password", { ...change, proof: second }, ada.session), 403);
          assertEquals(await statusOf("/password", { newProof: second }, ada.session), 400);

          // Of two racing changes one wins, and it ends her other sessions.
          const other = await post("/login", { name: "ada", proof: first });
          assertEquals(other.body, { name: "ada", needsRehash: false });
          const raced = await Promise.all([0, 1].map(() => post("/password", change, ada.session)));
          const winners = raced.filter(({ status }) => status === 200), [{ session }] = winners;
          assertEquals(winners.length, 1);
          assertEquals(await statusOf("/me", {}, other.session), 401);
          assertEquals((await post("/me", {}, bob.session)).body.name, "bob");
          assertEquals((await post("/me", {}, session)).body.name, "ada");
          await post("/logout", {}, session);
          assertEquals(await statusOf("/me", {}, session), 401);

          const login = { name: "ada", proof: second };
          assertEquals(await statusOf("/login", login), 200);
          assertEquals(await statusOf("/login", login, { "content-type": "text/plain" }), 415);
          for (const name of ["", "аda", "a".repeat(65), 1]) {
            assertEquals(await statusOf("/challenge", { name }), 400);
          }
          const damaged = { name: "ada", proof: `${second}!` };
          for (const body of ["null", second, damaged, { name: "ada", proof: before }]) {
            const answer = await post("/login", body);
            assertEquals([answer.status, answer.body.error.includes(second.slice(-20))], [
              400,
              false,
            ]);
          }
          assertEquals(await statusOf("/login", { name: "a".repeat(3000) }), 413);
        })
      ),
  );
});
