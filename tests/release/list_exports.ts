// Prints every public name, one a line. After adding an export, pin it:
//   deno run -A tests/release/list_exports.ts > tests/release/exports.txt
import manifest from "../../deno.json" with { type: "json" };

/** A type that is exported under a second name, which the reference leaves out. */
const IGNORED = /\/\*\* @ignore \*\/\s+\w+ as (\w+),/g;

/** `deno doc` does not list these, so they are read from the source, and through `export *`. */
function ignoredIn(url) {
  const source = Deno.readTextFileSync(new URL(url));
  const passedOn = Array.from(source.matchAll(/^export \* from "(.+)";/gm), ([, path]) => path);
  return [
    ...Array.from(source.matchAll(IGNORED), ([, name]) => name),
    ...passedOn.flatMap((path) => ignoredIn(new URL(path, url))),
  ];
}

const load = async (url, entry) => ({ url: url.href, entry, module: await import(url) });

const modules = await Promise.all(
  Object.entries(manifest.exports).map(([entry, path]) =>
    load(new URL(`../../${path}`, import.meta.url), entry)
  ),
);
// `deno doc` leaves out what a namespace re-exports, unless it is also given that module.
for (const { url } of modules) {
  const source = Deno.readTextFileSync(new URL(url));
  for (const [, path] of source.matchAll(/^export \* as \w+ from "(.+)";/gm)) {
    const inner = await load(new URL(path, url));
    if (!modules.some(({ url }) => url === inner.url)) modules.push(inner);
  }
}
const args = ["doc", "--json", ...modules.map(({ url }) => url)];
const { stdout } = await new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).output();
const { nodes } = JSON.parse(new TextDecoder().decode(stdout));

const lines = new Set();

/** What an object has and inherits, short of what the language gives it. */
function membersOf(object, builtIn) {
  const bases = [Object, Function, Error].flatMap((type) => [type, type.prototype]);
  if (bases.includes(object)) return [];
  const own = Reflect.ownKeys(object).filter((key) => !builtIn.includes(key));
  const names = own.map((key) => typeof key === "symbol" ? `[${key.description}]` : key);
  return [...names, ...membersOf(Object.getPrototypeOf(object), builtIn)];
}

/** A class is listed once, under its name. Only the declaration shows the fields of instances. */
function listClass(type, { properties = [] } = {}) {
  const fields = properties.filter((x) => !x.isStatic && x.accessibility !== "private");
  for (const name of membersOf(type, ["length", "name", "prototype"])) {
    lines.add(`class ${type.name}.${name}`);
  }
  for (
    const name of [
      ...membersOf(type.prototype, ["constructor"]),
      ...fields.map((x) => x.name),
    ]
  ) {
    lines.add(`class ${type.name}#${name}`);
  }
}

function listModule(prefix, { url, module }) {
  const { symbols } = nodes[url];
  for (const name of [...symbols.map((x) => x.name), ...ignoredIn(url)]) {
    if (!(name in module)) lines.add(`${prefix}${name} (type)`);
  }
  for (const [name, value] of Object.entries(module)) {
    const inner = modules.find(({ module }) => module === value);
    const isClass = typeof value === "function" && /^class\b/.test(String(value));
    lines.add(prefix + name + (inner?.entry ? ` (is ${inner.entry})` : isClass ? " (class)" : ""));
    if (isClass) listClass(value, symbols.find((x) => x.name === name).declarations[0].def);
    else if (!inner) { for (const key of Object.keys(value)) lines.add(`${prefix}${name}.${key}`); }
    else if (!inner.entry) listModule(`${prefix}${name}.`, inner);
  }
}

for (const each of modules) if (each.entry) listModule(`${each.entry} `, each);
console.log([...lines].sort().join("\n"));
