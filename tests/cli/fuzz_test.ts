// The program's two parsers: of its arguments, and of the record that precompress keeps.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { readCall, readWholeNumber } from "../../cli/core/arguments.ts";
import { UsageError } from "../../cli/core/command.ts";
import { precompress } from "../../cli/precompress.ts";
import { updateFolder } from "../../cli/precompress/update.ts";
import { damaged } from "../pwhash/stored/damage.ts";
import { check } from "../support/properties.ts";
import { RECORD, textOf, withFolder, writeFiles } from "./support.ts";

describe("the program's arguments", () => {
  const word = fc.oneof(
    fc.constantFrom("--", "-", "--json", "--threshold", "--encodings", "--__proto__", "dist", "12"),
    damaged(["--threshold=1024", "--encodings=br,gzip", "--json"]).map(([, text]) => text),
    fc.string({ unit: "binary", maxLength: 4 }),
  );

  it("are a usage error, or mean the same when they are spelled out", () =>
    check(
      fc.property(fc.array(word, { maxLength: 5 }), (args) => {
        let call, threshold;
        try {
          call = readCall(precompress, args);
          threshold = readWholeNumber(call, "threshold");
        } catch (error) {
          return assert(error instanceof UsageError, String(error));
        }
        assert(threshold === undefined || Number.isSafeInteger(threshold) && threshold >= 0);
        assert(call.operands.length === 1 && args.includes(call.operands[0]));
        const options = [...call.options].map(([name, value]) =>
          name === "json" ? "--json" : `--${name}=${value}`
        );
        assertEquals(readCall(precompress, [...options, "--", ...call.operands]), call);
      }),
      2000,
    ));
});

describe("a damaged record of precompress", () => {
  const options = { encodings: ["gzip"], threshold: 1024, onProgress() {}, onSkip() {} };
  const theirs = gzipSync(textOf(5)), changed = textOf(2);

  it("costs no file of the user's, and hides no stale sibling", async () => {
    const files = { "a.js": textOf(1), "b.js": textOf(3), "b.js.gz": theirs };
    const [record, sibling] = await withFolder(files, async (dir) => {
      await updateFolder(dir, options);
      return [readFileSync(join(dir, RECORD), "utf8"), readFileSync(join(dir, "a.js.gz"))];
    });
    const property = fc.asyncProperty(
      damaged([record]),
      ([, text]) =>
        withFolder(files, async (dir) => {
          writeFiles(dir, { [RECORD]: text, "a.js": changed, "a.js.gz": sibling });
          const read = (name) => readFileSync(join(dir, name));
          const report = await updateFolder(dir, options).catch((error) => {
            assertMatch(error.message, /did not write it/);
          });
          assert(read("b.js.gz").equals(theirs));
          if (!report || report.conflicts.includes("a.js.gz")) {
            assert(read("a.js.gz").equals(sibling));
          } else assertEquals(String(gunzipSync(read("a.js.gz"))), changed);
        }),
    );
    await check(property, 10);
  });
});
