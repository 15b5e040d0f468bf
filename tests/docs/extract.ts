// Finds the pages of the manual and the published source, and the code examples in them.
import { globSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import manifest from "../../deno.json" with { type: "json" };
import tools from "../../tools/toolchain/package.json" with { type: "json" };
import { root } from "../support/environment.ts";

/** The published files and folders that hold source. */
export const PUBLISHED = manifest.publish.include.filter((x) => !/\.json$|\.md$|^LICENSE$/.test(x));

/** The import map of a project that has the package. */
export const IMPORTS = {
  ...Object.fromEntries(
    Object.entries(manifest.exports).map(([name, path]) => [
      manifest.name + name.slice(1),
      pathToFileURL(join(root, path)),
    ]),
  ),
  "@std/http/file-server": new URL("./serve_dir.ts", import.meta.url),
  "@std/tar": new URL("./tar.d.ts", import.meta.url),
  // Deno finds the types of a package only by such a specifier.
  "jose": `npm:jose@${tools.devDependencies.jose}`,
};

export const JOSE = IMPORTS.jose;

/** A fence may stand behind indentation, a quote's `>` or a comment's `*`. */
const FENCED = /^([ \t>*]*)```(?:ts|typescript)\b.*\n([^]*?)^[ \t>*]*```/gm;

/** Each is `{ path, line, code }`, where `line` is that of the opening fence. */
export function extract(path, text) {
  return Array.from(text.matchAll(FENCED), ({ 1: margin, 2: body, index }) => ({
    path,
    line: text.slice(0, index).split("\n").length,
    code: body.split("\n").map((line) => line.slice(margin.length)).join("\n"),
  }));
}

function readAll(patterns) {
  return globSync(patterns, { cwd: root }).filter((path) => !/\/kernel\//.test(path))
    .sort().map((path) => ({ path, text: Deno.readTextFileSync(join(root, path)) }));
}

export const readManual = () => readAll(["*.md", "docs/**/*.md", "examples/**/README.md"]);

export const readSource = () => readAll(PUBLISHED.map((x) => /\.ts$/.test(x) ? x : `${x}/**/*.ts`));

/** The exports of the example on a page of the manual that defines the function `name`. */
export function importRecipe(path, name) {
  const examples = extract(path, Deno.readTextFileSync(join(root, path)));
  const { code } = examples.find(({ code }) => code.includes(`function ${name}`));
  const source = code.replace(
    /@keelson\/std([^"]*)/g,
    (_, entry) => pathToFileURL(join(root, manifest.exports[`.${entry}`])),
  ).replace('"jose"', `"${JOSE}"`);
  return import(`data:application/typescript,${encodeURIComponent(source)}`);
}
