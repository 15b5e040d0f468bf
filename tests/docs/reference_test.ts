// The pages that `deno doc --html` makes, as JSR does: the main names come first, and are complete.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { existsSync, globSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import manifest from "../../deno.json" with { type: "json" };
import { run, withTempDir } from "../support/environment.ts";

const pages = await withTempDir(async (dir) => {
  await run("deno", ["doc", "--html", `--output=${dir}`, ...Object.values(manifest.exports)]);
  const paths = [...globSync("**/index.html", { cwd: dir }), "pwhash/~/ClosableHasher.html"];
  return Object.fromEntries(paths.map((path) => {
    const html = readFileSync(join(dir, path), "utf8");
    const links = matchesOf(html, /<a href="(\.[^"#]*\.html)"><code>/g);
    const dead = links.filter((link) => !existsSync(join(dir, dirname(path), link)));
    return [path, { html, links, dead }];
  }));
});

function matchesOf(text, pattern) {
  return Array.from(text.matchAll(pattern), ([, match]) => match);
}

const namesOn = (entry) =>
  matchesOf(pages[`${entry}/index.html`].html, /"namespaceItemContent">.*?title="([^"]+)"/gs);

describe("the API reference", () => {
  // A page lists its classes before its functions.
  const FIRST = {
    "pwhash": ["PwhashError", "createHasher", "parseHash"],
    "pwhash/relief": ["PwhashError", "createReliefHasher", "prove"],
    "compress/http": ["CompressError", "withCompression"],
    "sign/ed25519": ["KeyPair", "PublicKey", "Signature"],
    "io": ["Reader", "AsyncReader", "Writer", "AsyncWriter"],
  };
  for (const [entry, first] of Object.entries(FIRST)) {
    it(`opens ${entry} with its main names`, () => {
      assertEquals(namesOn(entry).slice(0, first.length), first);
    });
  }

  it("lists each name of pwhash, sign and compress once", () => {
    for (const names of ["pwhash", "sign", "compress"].map(namesOn)) {
      assertEquals(names, [...new Set(names)]);
      assertEquals(names.filter((name) => name.endsWith("Error")).length, 1);
    }
  });

  it("links to every namespace that has a page of its own", () => {
    for (const entry of ["pwhash", "sign", "compress"]) {
      const { links, dead } = pages[`${entry}/index.html`];
      const source = readFileSync(new URL(`../../${entry}/mod.ts`, import.meta.url), "utf8");
      const hidden = matchesOf(
        source,
        /@internal\s+\*\/\nexport \* as \w+ from "\.(.+)\/mod\.ts"/g,
      );
      assert(hidden.length > 0);
      const isLinked = (path) => links.some((link) => link.endsWith(`${entry}${path}/index.html`));
      assertEquals([...dead, ...hidden.filter((path) => !isLinked(path))], []);
    }
  });

  it("shows every method of a hasher", () => {
    const { html } = pages["pwhash/~/ClosableHasher.html"];
    const methods = matchesOf(html, /id="method_([a-z]+)_0"/g);
    assertEquals(methods, ["hash", "verify", "needsrehash", "wrap", "close"]);
  });
});
