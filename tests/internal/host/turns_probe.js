// `turns_probe.js <bundle> <host> <before|after> <node_modules>` changes the host before or after
// importing the bundled workload, runs that, and must then exit by itself.
import { readFile } from "node:fs";
import { createRequire } from "node:module";
import process from "node:process";

const [bundle, name, when, modules] = process.argv.slice(2);
const require = createRequire(`${modules}/`);
const realTimeout = setTimeout;

const fakeTimers = () =>
  require("@sinonjs/fake-timers").install({
    toFake: [
      "setTimeout",
      "clearTimeout",
      "setInterval",
      "clearInterval",
      "setImmediate",
      "clearImmediate",
      "Date",
      "performance",
    ],
  });

const HOSTS = {
  sinon: fakeTimers,
  "node:test": () => require("node:test").mock.timers.enable(),
  jsdom() {
    fakeTimers();
    for (const name of ["setImmediate", "clearImmediate", "MessageChannel"]) {
      delete globalThis[name];
    }
  },
  edge() {
    globalThis.setImmediate = function setImmediate() {
      throw new Error("unsupported");
    };
    process.getBuiltinModule = globalThis.MessageChannel = setImmediate;
  },
};

// Node loads these on first use, and needs the real host to do so.
await new Response("").text();
if (when === "before") HOSTS[name]();
const { work, nextTurn } = await import(bundle);
if (when === "after") HOSTS[name]();

const works = await work();
// These loops end only if a turn lets timers and I/O run.
let hasFired = false, hasRead = false;
realTimeout(() => hasFired = true, 1);
readFile(new URL(import.meta.url), () => hasRead = true);
while (!hasFired || !hasRead) await nextTurn();
console.log(works);
