// Runs the project's `main.js` as Vercel's Edge runtime would:
// `node edge_host.mjs <node_modules> [condition…]`.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import process from "node:process";

const [folder, ...conditions] = process.argv.slice(2);
const require = createRequire(`${folder}/`);
const { build } = require("esbuild"), { EdgeRuntime } = require("edge-runtime");

/** As in Next.js, the host compiles each imported `.wasm` file, and a global holds the result. */
const modules = {};
const importWasm = {
  name: "wasm",
  setup(bundler) {
    bundler.onResolve({ filter: /\.wasm\?module$/ }, ({ resolveDir, path }) => {
      const bytes = readFileSync(join(resolveDir, path.replace("?module", "")));
      const name = `wasm${Object.keys(modules).length}`;
      modules[name] = new WebAssembly.Module(bytes);
      return { namespace: "wasm", path: name };
    });
    bundler.onLoad({ namespace: "wasm", filter: /./ }, ({ path }) => ({
      contents: `export default ${path};`,
    }));
  },
};

const { outputFiles: [{ text }] } = await build({
  entryPoints: ["main.js"],
  bundle: true,
  write: false,
  conditions,
  plugins: [importWasm],
});

// The runtime lacks these, and the smoke test checks gzip against them.
const peers = { CompressionStream, DecompressionStream };

new EdgeRuntime({
  // Unlike the platform, the emulator compiles WebAssembly unless it is told not to.
  codeGeneration: { strings: false, wasm: false },
  extend: (context) => Object.assign(context, modules, peers),
}).evaluate(text);
