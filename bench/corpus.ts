// The files that compression is measured on, and the rows that every format shares.
import { readdirSync, readFileSync } from "node:fs";
import { env } from "node:process";
import { compare } from "./harness.ts";

const folder = new URL("../../shared/corpus/", import.meta.url);

export function readCorpus(name: string): Uint8Array<ArrayBuffer> {
  return new Uint8Array(readFileSync(new URL(name, folder)));
}

/** BENCH_FILE is a pattern that selects files. */
export const corpus = readdirSync(folder).sort()
  .filter((name) => name !== "SOURCES.md" && name.match(env.BENCH_FILE ?? ""))
  .map(readCorpus);

/** Typical responses: 4 KiB pieces of JSON, HTML and text. */
export const smallBodies = [
  "twitter.json",
  "citm_catalog.json",
  "html",
  "alice29.txt",
]
  .flatMap((name) => [0, 1, 2, 3].map((i) => readCorpus(name).slice(i * 20000, i * 20000 + 4096)));

export type Convert = (
  bytes: Uint8Array<ArrayBuffer>,
) => Uint8Array | Promise<Uint8Array>;

/** Times a pass over `files`, one call each. Where sizes differ, it gives ours over the peer's. */
export async function compareOn(
  name: string,
  files: Uint8Array[],
  ours: Convert,
  peers: Record<string, Convert>,
): Promise<void> {
  if (!name.match(env.BENCH_ONLY ?? "")) return;
  const pass = (convert: Convert) => async () => {
    let size = 0;
    for (const file of files) {
      const result = convert(file as Uint8Array<ArrayBuffer>);
      size += (result instanceof Promise ? await result : result).length;
    }
    return size;
  };
  const size = await pass(ours)();
  for (const [peer, convert] of Object.entries(peers)) {
    if (!peer.match(env.BENCH_PEER ?? "")) continue;
    const theirs = await pass(convert)();
    const note = size === theirs
      ? ""
      : `size ${size}, ${(100 * size / theirs).toFixed(1)}% of theirs`;
    await compare(name, pass(ours), { [peer]: pass(convert) }, {
      [peer]: note,
    });
  }
}

type Pair = {
  readable: ReadableStream<Uint8Array>;
  writable: WritableStream<Uint8Array>;
};

export function* chunksOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += 65536) {
    yield bytes.subarray(at, at + 65536);
  }
}

/** Pipes 64 KiB chunks through a pair of streams. The result has only the output's length. */
export async function pipeChunks(
  bytes: Uint8Array,
  pair: Pair,
): Promise<Uint8Array> {
  const chunks = chunksOf(bytes);
  const source = new ReadableStream<Uint8Array>({
    pull(controller) {
      const { done, value } = chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
  let length = 0;
  for await (const chunk of source.pipeThrough(pair)) length += chunk.length;
  return { length } as Uint8Array;
}
