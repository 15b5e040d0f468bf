// The recipes of docs/compress.md and docs/runtimes.md, run as they are printed.
import { assert, assertEquals, assertMatch, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { join } from "node:path";
import { gunzipSync, gzipSync, zstdDecompressSync } from "node:zlib";
import { CompressError } from "../../compress/mod.ts";
import { assertBytes, assertCode, concat, noise, text, utf8 } from "../support/checks.ts";
import { itWith, root, run, withTempDir } from "../support/environment.ts";
import { bundle } from "../support/servers.ts";
import { importRecipe } from "./extract.ts";

const recipe = async (name) => (await importRecipe("docs/compress.md", name))[name];
const PROSE = Deno.readFileSync(join(root, "docs/compress.md"));

describe("the manual's recipe", () => {
  it("saves lines, and gives a file that failed no end", async () => {
    const saveLines = await recipe("saveLines"), fault = new Error("The database is gone");
    const long = noise(300_000).toHex();
    async function* lines(error) {
      yield* [long, "b"];
      if (error) throw error;
    }
    const [whole, half] = [[], []];
    const fileOf = (chunks) => new WritableStream({ write: (chunk) => void chunks.push(chunk) });
    await saveLines(lines(), fileOf(whole));
    assertEquals(text(gunzipSync(concat(whole))), `${long}\nb\n`);
    assertEquals(await assertRejects(() => saveLines(lines(fault), fileOf(half))), fault);
    assert(half.length > 0);
    assertThrows(() => gunzipSync(concat(half)), Error, "unexpected end");
  });

  it("compresses a large value while timers run", async () => {
    const compressInSlices = await recipe("compressInSlices"), value = noise(4 << 20).toHex();
    let turns = 0;
    const timer = setInterval(() => turns++);
    const packed = await compressInSlices(value).finally(() => clearInterval(timer));
    assert(turns > 0);
    assertBytes(zstdDecompressSync(packed), utf8(value));
  });

  it("decodes into a buffer, and checks data that fills it exactly", async () => {
    const decompressInto = await recipe("decompressInto"), packed = new Uint8Array(gzipSync(PROSE));
    const into = (bytes, room) => decompressInto(bytes, new Uint8Array(PROSE.length + room));
    const buffer = new Uint8Array(PROSE.length + 9);
    assertBytes(buffer.subarray(0, decompressInto(packed, buffer)), PROSE);
    assertEquals(into(packed, 0), PROSE.length);
    assertCode(() => into(packed, -1), CompressError, "OutputTooLarge");
    assertCode(() => into(packed.with(-6, ~packed.at(-6)), 0), CompressError, "ChecksumMismatch");
  });

  itWith(["xz"], "decodes LZMA with a header of five bytes", async () => {
    const decompressShortLzma = await recipe("decompressShortLzma");
    const { stdout } = await run("xz", ["--format=lzma"], { input: PROSE });
    const packed = concat([stdout.subarray(0, 5), stdout.subarray(13)]);
    for (const size of [BigInt(PROSE.length), -1n]) {
      assertBytes(decompressShortLzma(packed, size), PROSE);
    }
  });

  itWith(
    ["node", "bash", "esbuild"],
    "runs Node under ulimit -v",
    () =>
      withTempDir(async (cwd) => {
        const [command] = /^node --.*/m.exec(Deno.readTextFileSync(join(root, "docs/runtimes.md")));
        const source = `import { createHasher, gzip } from "@keelson/std";
        console.log(gzip.compress("a")[0], await createHasher().hash("a"));`;
        Deno.writeTextFileSync(join(cwd, "main.js"), await bundle({ source }));
        Deno.writeTextFileSync(join(cwd, "package.json"), '{ "type": "module" }');
        const { text } = await run("bash", ["-c", `ulimit -v 4000000 && ${command}`], { cwd });
        assertMatch(text, /^31 \$argon2id\$/);
      }),
  );
});
