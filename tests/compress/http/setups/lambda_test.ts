import { assert, assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { text } from "../../../support/checks.ts";
import { itWith, run, withTempDir } from "../../../support/environment.ts";
import { bundle } from "../../../support/servers.ts";
import { modulesWith } from "../../../support/toolchain.ts";
import { large, script } from "../app.js";
import { PEERS } from "../fixtures.ts";

const BODIES = { short: "ok", whole: script, large, piped: script + script };

/** Some of what Lambda sets for a function. */
const env = {
  AWS_LAMBDA_FUNCTION_NAME: "app",
  AWS_EXECUTION_ENV: "AWS_Lambda_nodejs20.x",
  LAMBDA_TASK_ROOT: "/var/task",
};

describe("Express in a Lambda function", () => {
  itWith(
    ["node", "esbuild"],
    "answers a browser in gzip, unless zstd is named",
    () =>
      withTempDir(async (dir) => {
        const main = join(dir, "main.mjs"), file = "tests/compress/http/setups/lambda.js";
        await Deno.writeTextFile(main, await bundle({ file, server: true }));
        const modules = modulesWith([
          "express",
          "serverless-http",
          "@codegenie/serverless-express",
        ]);
        const answers = JSON.parse((await run("node", [main, modules], { env })).text);
        assertEquals(answers.length, 32);
        for (const { adapter, version, route, statusCode, ...answer } of answers) {
          const name = `${adapter}, ${version}, ${route}`;
          const coding = answer.headers?.["content-encoding"] ??
            answer.multiValueHeaders?.["content-encoding"]?.[0];
          const expected = route === "short"
            ? undefined
            : adapter.includes("zstd")
            ? "zstd"
            : "gzip";
          assertEquals([name, statusCode, coding], [name, 200, expected]);
          // What the gateway sends on.
          const sent = Buffer.from(answer.body, answer.isBase64Encoded ? "base64" : "utf8");
          assert(text(PEERS[coding]?.(sent) ?? sent) === BODIES[route], `Wrong body: ${name}`);
        }
      }),
  );
});
