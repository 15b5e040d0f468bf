import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import * as zlib from "node:zlib";
import { FORMATS } from "../../cli/precompress/encodings.ts";
import { hasCompressibleType } from "../../cli/precompress/extensions.ts";
import { updateFolder } from "../../cli/precompress/update.ts";
import { isCompressible } from "../../compress/http/headers.ts";
import { readFrameHeader } from "../../compress/zstd/mod.ts";
import { findProgram, itWith } from "../support/environment.ts";
import { packagePath } from "../support/toolchain.ts";
import {
  call,
  contentsOf,
  IN_DENO,
  keelson,
  namesIn,
  PROGRAM,
  RECORD,
  start,
  textOf,
  withFolder,
  writeFiles,
} from "./support.ts";

const NOISE = createHash("shake256", { outputLength: 3000 }).update("noise").digest();

const OPTIONS = { encodings: ["gzip"], threshold: 1024, onProgress() {}, onSkip() {} };

const update = (dir, options) => updateFolder(dir, { ...OPTIONS, ...options });

const countsOf = ({ written, unchanged, removed }) => [written, unchanged, removed];

const gunzip = (...path) => String(zlib.gunzipSync(fs.readFileSync(join(...path))));

describe("precompress", () => {
  it("writes three siblings for each file that is worth it, as private as the file", () => {
    const text = textOf(1), skipped = { "b.png": text, "small.css": "a{}", "noise.bin": NOISE };
    return withFolder({ "deep/ü 1.JS": text, ...skipped }, async (dir) => {
      const path = join(dir, "deep/ü 1.JS");
      fs.chmodSync(path, 0o600);
      const { code, out, err } = await keelson("precompress", dir, "--json");
      assertEquals([code, err, namesIn(dir).length], [0, "", 8]);
      const peers = { br: zlib.brotliDecompressSync, zstd: zlib.zstdDecompressSync };
      const encodings = {};
      for (const [name, suffix] of [["br", ".br"], ["zstd", ".zst"], ["gzip", ".gz"]]) {
        const packed = fs.readFileSync(path + suffix);
        assertEquals(String((peers[name] ?? zlib.gunzipSync)(packed)), text);
        assertEquals(fs.statSync(path + suffix).mode & 0o777, 0o600);
        encodings[name] = packed.length + NOISE.length;
      }
      const counts = { written: 3, unchanged: 0, removed: 0, conflicts: [] };
      assertEquals(JSON.parse(out), { files: 2, bytes: text.length + 3000, encodings, ...counts });
    });
  });

  itWith(["mime-db"], "picks the extensions whose types the middleware compresses", () => {
    const path = join(packagePath("mime-db"), "db.json");
    const types = Object.entries(JSON.parse(fs.readFileSync(path)));
    const extensionsOf = (rows) => new Set(rows.flatMap(([, row]) => row.extensions ?? []));
    const wanted = extensionsOf(types.filter(([type]) => isCompressible(type)));
    const differs = (name) => hasCompressibleType(`a.${name}`) !== wanted.has(name);
    assertEquals([...extensionsOf(types)].filter(differs).sort(), ["cjs", "svgz"]);
  });

  it("keeps zstd's window within 8 MiB", () => {
    const { windowSize } = readFrameHeader(FORMATS.zstd.compress(new Uint8Array(2 ** 23 + 1)));
    assert(windowSize <= 2 ** 23, `${windowSize}`);
  });

  it("does again only what has other content, whatever its time", () =>
    withFolder({ "a.js": textOf(1), "b.js": textOf(2), "noise.bin": NOISE }, async (dir) => {
      await update(dir);
      const { atime, mtime } = fs.statSync(join(dir, "a.js"));
      writeFiles(dir, { "a.js": textOf(3) });
      fs.utimesSync(join(dir, "a.js"), atime, mtime);
      fs.utimesSync(join(dir, "b.js"), 1, 1);
      const totals = new Set(), onProgress = (_, total) => totals.add(total);
      assertEquals(countsOf(await update(dir, { onProgress })), [1, 1, 0]);
      assertEquals([[...totals], gunzip(dir, "a.js.gz")], [[1], textOf(3)]);
    }));

  it("removes the stale siblings that it does not replace, in any encoding", () => {
    const names = ["changed.js", "gone.js", "noisy.js", "same.js", "short.js"];
    return withFolder(Object.fromEntries(names.map((x) => [x, textOf(1)])), async (dir) => {
      await update(dir, { encodings: ["br", "gzip"] });
      fs.rmSync(join(dir, "gone.js"));
      writeFiles(dir, { "changed.js": textOf(2), "noisy.js": NOISE, "short.js": "" });
      assertEquals(countsOf(await update(dir)), [1, 1, 7]);
      const siblings = namesIn(dir).filter((name) => !name.endsWith(".js"));
      assertEquals(siblings, [RECORD, "changed.js.gz", "same.js.br", "same.js.gz"]);
    });
  });

  it("leaves a user's own archives, even one in the place of its own", () =>
    withFolder({ "data.json": textOf(1), "was.js": textOf(1) }, async (dir) => {
      const own = zlib.gzipSync("mine");
      writeFiles(dir, { "data.json.gz": own, "alone.json.gz": own });
      await update(dir);
      fs.copyFileSync(join(dir, "was.js.gz"), join(dir, "backup.js.gz"));
      writeFiles(dir, { "was.js.gz": own, "was.js": textOf(2) });
      const { [RECORD]: _, ...before } = contentsOf(dir);
      const { code, err } = await keelson("precompress", dir, "--encodings", "gzip");
      assertMatch(err, /^keelson: Left data\.json\.gz alone.*\nkeelson: Left was\.js\.gz.*\n$/);
      assertEquals([code, contentsOf(dir)], [0, before]);
    }));

  it("leaves a user's archive of the very file beside it, also once that has gone", () => {
    const own = zlib.gzipSync(textOf(1));
    return withFolder({ "r.tar": textOf(1), "r.tar.gz": own }, async (dir) => {
      const first = await update(dir);
      assertEquals([countsOf(first), first.conflicts], [[0, 0, 0], ["r.tar.gz"]]);
      const totals = [], onProgress = (_, total) => totals.push(total);
      assertEquals([await update(dir, { onProgress }), totals], [first, []]);
      fs.rmSync(join(dir, "r.tar"));
      await update(dir);
      assertEquals(contentsOf(dir), { "r.tar.gz": own.toString("base64") });
    });
  });

  it("knows a sibling without the record, if it has just the bytes that it would write", () =>
    withFolder({ "a.js": textOf(1) }, async (dir) => {
      await update(dir);
      fs.rmSync(join(dir, RECORD));
      const report = await update(dir);
      assertEquals([countsOf(report), report.conflicts], [[0, 1, 0], []]);
      fs.rmSync(join(dir, "a.js"));
      assertEquals([countsOf(await update(dir)), namesIn(dir)], [[0, 0, 1], []]);
    }));

  it("skips a file whose sibling's name would be too long, and warns", () =>
    withFolder({ "a.js": textOf(1), [`${"x".repeat(251)}.js`]: textOf(1) }, async (dir) => {
      const { code, err } = await keelson("precompress", dir, "--encodings", "gzip");
      assertMatch(err, /^keelson: Skipped x{251}\.js: .*too long\n$/);
      assertEquals([code, gunzip(dir, "a.js.gz")], [0, textOf(1)]);
    }));

  // Other systems refuse such names.
  if (Deno.build.os === "linux") {
    itWith(
      ["sh"],
      "skips a file or folder whose name is not UTF-8, and warns",
      () =>
        withFolder({ "a.js": textOf(1) }, async (dir) => {
          const script = 'x=$(printf "\\377"); mkdir $x; cp a.js $x.js; cp a.js $x.js.gz';
          await call(["sh", "-c", script], { cwd: dir });
          const { code, err } = await keelson("precompress", dir, "--encodings", "gzip");
          const lineOf = (name) => `keelson: Skipped ${name}: its name is not UTF-8`;
          const lines = ["\ufffd", "\ufffd.js", "\ufffd.js.gz"].map(lineOf);
          assertEquals(err.trimEnd().split("\n").sort(), lines.sort());
          assertEquals([code, gunzip(dir, "a.js.gz")], [0, textOf(1)]);
        }),
    );
  }

  it("follows no link", () => {
    const files = { "in/a.js": textOf(1), "out/b.js": textOf(2), "out/a.gz": zlib.gzipSync("") };
    return withFolder(files, async (dir) => {
      const inside = join(dir, "in"), before = contentsOf(join(dir, "out"));
      const links = { folder: "../out", "b.js": "../out/b.js", "a.js.gz": "../out/a.gz" };
      for (const [name, to] of Object.entries(links)) fs.symlinkSync(to, join(inside, name));
      const { files, written, conflicts } = await update(inside);
      assertEquals([files, written, conflicts], [1, 0, ["a.js.gz"]]);
      fs.symlinkSync("../out/b.js", join(inside, RECORD));
      await assertRejects(() => update(inside), Error, "did not write it");
      assertEquals(contentsOf(join(dir, "out")), before);
    });
  });

  itWith(
    ["bun", "sh"],
    "leaves no part of a file when a write fails",
    () =>
      withFolder({ "a.txt": NOISE.toString("hex") }, async (dir) => {
        // A limit of 1 KiB on each file stands in for a full disk.
        const limited = ["sh", "-c", 'trap "" XFSZ; ulimit -f 2; exec "$@"', "sh"];
        const { code, err } = await call([
          ...limited,
          findProgram("bun"),
          PROGRAM,
          "precompress",
          dir,
        ]);
        assertMatch(err, /^keelson: Cannot write .*a\.txt\.\w+: the file is too large\n$/);
        assertEquals([code, namesIn(dir)], [1, [RECORD, "a.txt"]]);
      }),
  );

  for (const [signal, code] of [["SIGINT", 130], ["SIGKILL", 137]]) {
    it(`still knows its siblings after ${signal}`, () => {
      const names = Array.from({ length: 200 }, (_, i) => `${i}.js`);
      return withFolder(Object.fromEntries(names.map((x) => [x, textOf(1)])), async (dir) => {
        const watcher = Deno.watchFs(dir), child = start([...IN_DENO, "precompress", dir]);
        for await (const { paths } of watcher) if (paths.some((x) => x.endsWith(".br"))) break;
        child.kill(signal);
        assertEquals((await child.output()).code, code);
        for (const name of namesIn(dir).filter((x) => x.endsWith(".br"))) {
          assertEquals(
            String(zlib.brotliDecompressSync(fs.readFileSync(join(dir, name)))),
            textOf(1),
          );
        }
        if (signal === "SIGINT") assertEquals(namesIn(dir).filter((x) => x.endsWith(".tmp")), []);
        writeFiles(dir, { [`.keelson-${crypto.randomUUID()}.tmp`]: "half" });
        for (const name of names) fs.rmSync(join(dir, name));
        assert((await update(dir)).removed > 0);
        assertEquals(namesIn(dir), []);
      });
    });
  }
});
