// Every link from the manual into the repository leads to a file, and to a heading that it has.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { root } from "../support/environment.ts";
import { readManual } from "./extract.ts";

const withoutBlocks = (text) => text.replace(/^ *```[^]*?^ *```/gm, "");

/** The anchors that GitHub gives to the headings of a page. */
function anchorsOf(text) {
  return Array.from(
    withoutBlocks(text).matchAll(/^#+ (.*)/gm),
    ([, title]) => title.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-"),
  );
}

function linksOf(text) {
  const prose = withoutBlocks(text).replace(/`[^`\n]*`/g, "");
  return Array.from(prose.matchAll(/\]\((?!\w+:)([^)\s]+)\)/g), ([, link]) => link);
}

function brokenLinks({ path, text }) {
  return linksOf(text).filter((link) => {
    const [file, anchor] = link.split("#");
    const target = join(root, file ? join(dirname(path), file) : path);
    if (!existsSync(target)) return true;
    return anchor !== undefined && !anchorsOf(Deno.readTextFileSync(target)).includes(anchor);
  }).map((link) => `${path}: ${link}`);
}

describe("the manual's links", () => {
  it("all lead somewhere", () => {
    const pages = readManual();
    assert(pages.flatMap(({ text }) => linksOf(text)).length > 100);
    assertEquals(pages.flatMap(brokenLinks), []);
  });

  it("are broken without their file or their heading", () => {
    const text = "[`a`](io.md#lines) [b](io.md#none) [c](none.md) [d](#read-a-key) [e](#none)";
    assertEquals(brokenLinks({ path: "docs/sign.md", text }), [
      "docs/sign.md: io.md#none",
      "docs/sign.md: none.md",
      "docs/sign.md: #none",
    ]);
  });
});
