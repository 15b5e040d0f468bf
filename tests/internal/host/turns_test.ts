import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { nextTurn, onNextTurn } from "../../../internal/host/turns.ts";
import { browse } from "../../support/chromium.ts";
import { itWith, run, withTempDir } from "../../support/environment.ts";
import { bundle } from "../../support/servers.ts";
import { modulesWith } from "../../support/toolchain.ts";

const beside = (name) => fileURLToPath(import.meta.resolve(`./${name}`));
const workload = () => bundle({ file: "tests/internal/host/workload.js" });

const RUNTIMES = {
  node: { flags: ["--no-warnings"], hosts: ["sinon", "node:test", "jsdom", "edge"] },
  deno: {
    flags: ["run", "-A", "--no-config", "--node-modules-dir=manual"],
    hosts: ["sinon", "edge"],
  },
  bun: { flags: [], hosts: ["sinon", "edge"] },
};

describe("turns", () => {
  it("can be cancelled", async () => {
    const calls = [];
    onNextTurn(() => calls.push("cancelled"))();
    onNextTurn(() => calls.push("kept"));
    await nextTurn();
    assertEquals(calls, ["kept"]);
  });

  for (const [runtime, { flags, hosts }] of Object.entries(RUNTIMES)) {
    itWith(
      [runtime, "esbuild"],
      `come in ${runtime} with fake or broken timers`,
      () =>
        withTempDir(async (dir) => {
          const path = join(dir, "workload.mjs");
          await Deno.writeTextFile(path, await workload());
          for (const host of hosts) {
            for (const when of ["before", "after"]) {
              const args = [
                ...flags,
                beside("turns_probe.js"),
                pathToFileURL(path).href,
                host,
                when,
                modulesWith(["@sinonjs/fake-timers"]),
              ];
              assertEquals((await run(runtime, args)).text.trim(), "true", `${host}, ${when}`);
            }
          }
        }),
    );
  }

  for (const deno of ["deno", "deno-2.2"]) {
    itWith([deno], `leave nothing for the sanitizers of ${deno}`, async () => {
      await run(deno, ["test", "--no-config", "--no-check", beside("sanitized.js")]);
    });
  }

  itWith(
    ["chromium", "esbuild"],
    "need no timer in a browser, which a hidden tab throttles",
    async () => {
      const page = `<script type="module">
      let timers = 0;
      const real = setTimeout;
      globalThis.setTimeout = function setTimeout(...args) {
        timers++;
        return real(...args);
      };
      const works = await import("/workload.js").then(({ work }) => work()).catch(String);
      fetch("/report", { method: "POST", body: JSON.stringify({ works, timers }) });
    </script>`;
      const script = await workload(), report = Promise.withResolvers();
      const server = Deno.serve(
        { hostname: "127.0.0.1", port: 0, onListen() {} },
        async (request) => {
          if (request.method === "POST") report.resolve(await request.json());
          const [body, type] = request.url.endsWith(".js")
            ? [script, "javascript"]
            : [page, "html"];
          return new Response(body, { headers: { "content-type": `text/${type}` } });
        },
      );
      const found = await browse(`http://127.0.0.1:${server.addr.port}/`, report.promise)
        .finally(() => server.shutdown());
      assertEquals(found, { works: true, timers: 0 });
    },
  );
});
