import { assertEquals, assertMatch } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { statSync } from "node:fs";
import { join } from "node:path";
import { itWith, run } from "../support/environment.ts";
import { withServer } from "../support/servers.ts";
import { modulesWith } from "../support/toolchain.ts";
import { keelson, textOf, withFolder } from "./support.ts";

const SERVED = { Hono: { br: "br", zstd: "zst", gzip: "gz" }, sirv: { br: "br", gzip: "gz" } };

const PACKAGES = { Hono: ["hono", "@hono/node-server"], sirv: ["sirv"] };

const REPORT = "%{stderr}%header{content-encoding} %{size_download} %{content_type}";

describe("the siblings", () => {
  for (const [server, suffixes] of Object.entries(SERVED)) {
    itWith(
      ["node", "curl"],
      `are sent by ${server}, and read by curl`,
      () =>
        withFolder({ "js/app.js": textOf(1) }, async (dir) => {
          await keelson("precompress", dir);
          const args = ["tests/cli/file_servers.mjs", server, dir, modulesWith(PACKAGES[server])];
          await withServer("node", args, async (url) => {
            for (const [encoding, suffix] of Object.entries(suffixes)) {
              const flags = [
                "-s",
                "--compressed",
                "-H",
                `Accept-Encoding: ${encoding}`,
                "-w",
                REPORT,
              ];
              const { text, stderr } = await run("curl", [...flags, `${url}/js/app.js`]);
              const { size } = statSync(join(dir, `js/app.js.${suffix}`));
              assertMatch(stderr, new RegExp(`^${encoding} ${size} text/javascript`));
              assertEquals(text, textOf(1));
            }
          });
        }),
    );
  }
});
