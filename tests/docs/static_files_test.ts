// The program that ends docs/http.md, as it is written: its build step, its server, and a browser.
import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { call, PROGRAM, textOf, withFolder, writeFiles } from "../cli/support.ts";
import { browse } from "../support/chromium.ts";
import { itWith, root } from "../support/environment.ts";
import { withServer } from "../support/servers.ts";
import { extract, IMPORTS } from "./extract.ts";

const PAGE = readFileSync(join(root, "docs/http.md"), "utf8");
const BUILD = /^deno run .*jsr:@keelson\/std\/cli .*/m.exec(PAGE)[0];

/** Runs the server in the project's folder, on a free port of loopback. */
const LAUNCHER = `
  const { serve } = Deno;
  const onListen = (address) => console.log(JSON.stringify(address));
  Deno.serve = (handler) => serve({ hostname: "127.0.0.1", port: 0, onListen }, handler);
  Deno.chdir(import.meta.dirname);
  await import("./main.ts");`;

const prose = (name) => readFileSync(join(root, "docs", name), "utf8");

const siteOf = (reportUrl) => ({
  "dist/index.html": `<!doctype html><script type="module">
    import { v99 } from "/app.js";
    const css = await (await fetch("/style.css")).text();
    const sizeOf = (path) => performance.getEntriesByName(origin + path)[0]?.encodedBodySize;
    while (!sizeOf("/app.js")) await new Promise((resolve) => setTimeout(resolve));
    const codingOf = async (path) => (await fetch(path)).headers.get("content-encoding");
    const codings = [await codingOf("/api/rows"), await codingOf("/api/search?q=" + "x".repeat(2000))];
    const body = JSON.stringify({ v99, css, codings, sent: sizeOf("/app.js") });
    fetch("${reportUrl}", { method: "POST", mode: "no-cors", body });
  </script>`,
  "dist/app.js": `${textOf(3)}export const help = ${JSON.stringify(prose("runtimes.md"))};`,
  "dist/style.css": "a { color: red }\n".repeat(100),
  "main.ts": extract("", PAGE).at(-1).code,
  "launch.js": LAUNCHER,
  "deno.json": JSON.stringify({ imports: IMPORTS, lock: false }),
});

describe("the recipe for static files", () => {
  // Deno Deploy documents 2.5 as its runtime.
  itWith(
    ["chromium", "deno-2.5"],
    "sends a sibling on the first visit, but no stale one",
    async () => {
      const found = Promise.withResolvers();
      await using listener = Deno.serve(
        { hostname: "127.0.0.1", port: 0, onListen() {} },
        async (request) => {
          found.resolve(await request.json());
          return new Response();
        },
      );
      await withFolder(siteOf(`http://127.0.0.1:${listener.addr.port}`), async (cwd) => {
        const words = BUILD.split(" ").map((word) => word.startsWith("jsr:") ? PROGRAM : word);
        assertEquals((await call(words, { cwd })).code, 0);
        const css = "a { color: tan }\n".repeat(100);
        writeFiles(cwd, { "dist/style.css": css });
        const args = ["run", "-NR", "--config", join(cwd, "deno.json"), join(cwd, "launch.js")];
        const visit = await withServer("deno-2.5", args, (url) => browse(url, found.promise));
        const sent = statSync(join(cwd, "dist/app.js.br")).size;
        assertEquals(visit, { v99: 3, css, codings: ["br", null], sent });
      });
    },
  );
});
