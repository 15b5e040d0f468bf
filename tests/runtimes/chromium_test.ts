// Every entry point, from one minified bundle, in one Chromium that loads it under each policy.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { browse } from "../support/chromium.ts";
import { itWith } from "../support/environment.ts";
import { bundle } from "../support/servers.ts";
import { LIBRARY } from "./entries.ts";

/** The browser itself asks for an icon, and the page reports with `fetch`. */
const STRICT = "default-src 'none'; img-src 'self'; connect-src 'self'; script-src 'self'";

/** The Content Security Policy of each page. */
const POLICIES = { "/open": "", "/wasm": `${STRICT} 'wasm-unsafe-eval'`, "/strict": STRICT };

const HTML = '<!doctype html><script type="module" src="/main.js"></script>';

/** What each page found, by its path. */
async function visit() {
  const file = "tests/runtimes/chromium_page.js";
  const code = await bundle({ file, packages: ["hono"], minify: true });
  const paths = Object.keys(POLICIES), found = {}, finished = Promise.withResolvers();
  const address = { hostname: "127.0.0.1", port: 0, onListen() {} };
  await using server = Deno.serve(address, async (request) => {
    const { pathname } = new URL(request.url);
    if (pathname === "/main.js") {
      return new Response(code, { headers: { "content-type": "text/javascript" } });
    }
    if (request.method === "GET") {
      const policy = POLICIES[pathname] ?? "";
      const headers = { "content-type": "text/html", "content-security-policy": policy };
      return new Response(HTML, { headers });
    }
    found[pathname] = await request.json();
    const next = paths[paths.indexOf(pathname) + 1];
    if (!next) finished.resolve(found);
    return new Response(next);
  });
  return await browse(`http://127.0.0.1:${server.addr.port}${paths[0]}`, finished.promise);
}

function assertAllWorked({ results, error, uncaught }) {
  assertEquals([error, uncaught], [undefined, []]);
  assertEquals(Object.entries(results).filter(([, result]) => result !== true), []);
}

describe("a bundle in Chromium", () => {
  let visiting;
  const itFinds = (path, name, fn) =>
    itWith(["chromium", "esbuild"], name, async () => fn((await (visiting ??= visit()))[path]));

  itFinds("/open", "imports each entry point by its name, and has a result for it", (found) => {
    const read = (file) => Deno.readTextFileSync(new URL(file, import.meta.url));
    const source = read("smoke.js") + read("chromium_page.js");
    for (const entry of Object.keys(LIBRARY)) {
      const specifier = `@keelson/std${entry.slice(1)}`, name = entry.replace("./", "");
      assert(source.includes(`from "${specifier}"`), `smoke.js does not import ${specifier}`);
      assert(name in (found.results ?? {}), found.error ?? `smoke() has no result "${name}"`);
    }
  });

  itFinds("/open", "gives the right results", assertAllWorked);

  itFinds("/wasm", "needs no more of a policy than 'wasm-unsafe-eval'", (found) => {
    assertAllWorked(found);
    // The smoke test's hasher asks for threads, and does without them.
    assertEquals([...new Set(found.blocked)], ["worker-src blob"]);
  });

  itFinds("/strict", "loads without 'wasm-unsafe-eval', and names it at first use", (found) => {
    assertMatch(found.error, /'wasm-unsafe-eval'/);
  });
});
