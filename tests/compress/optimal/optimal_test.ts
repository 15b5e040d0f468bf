// The levels that use the optimal parser, judged by node:zlib.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as peer from "node:zlib";
import { Traffic } from "../../../compress/core/traffic.ts";
import { encoding as brotliEncoding } from "../../../compress/brotli/codec.ts";
import { SLICE_WORK } from "../../../compress/core/work.ts";
import { SEGMENT_SIZE } from "../../../compress/flate/encode/layout.ts";
import { encoding as gzipEncoding } from "../../../compress/gzip/codec.ts";
import { brotli, gzip, zlib, zstd } from "../../../compress/mod.ts";
import { encoding as zstdEncoding } from "../../../compress/zstd/codec.ts";
import { assertBytes, concat, noise, seededRandom } from "../../support/checks.ts";
import { itWith, readShared } from "../../support/environment.ts";
import { forSeeds } from "../../support/properties.ts";
import { anyData, SHAPES, split, splitRandomly } from "../core/shapes.ts";

const { BROTLI_PARAM_QUALITY, ZSTD_c_compressionLevel } = peer.constants;
const read = (name) => readShared(`corpus/${name}`);
const webPages = () =>
  ["html", "twitter.json", "alice29.txt"].map((name) => read(name).subarray(0, 102400));

const FORMATS = {
  gzip: {
    api: gzip,
    encoding: gzipEncoding,
    levels: [10, 11, 12],
    segment: SEGMENT_SIZE,
    window: () => ({}),
    unpack: peer.gunzipSync,
    // node:zlib has no such level, and libdeflate's 12 is about 3% under its 9.
    floor: (bytes) => 0.98 * peer.gzipSync(bytes, { level: 9 }).length,
  },
  zstd: {
    api: zstd,
    encoding: zstdEncoding,
    levels: [13, 14, 15, 16, 17, 18, 19],
    segment: 131072,
    window: (windowLog) => ({ windowLog }),
    unpack: peer.zstdDecompressSync,
    floor: (bytes) =>
      1.01 * peer.zstdCompressSync(bytes, { params: { [ZSTD_c_compressionLevel]: 19 } }).length,
  },
  brotli: {
    api: brotli,
    encoding: brotliEncoding,
    levels: [10, 11],
    segment: 131072,
    window: (windowLog) => ({ windowLog }),
    unpack: peer.brotliDecompressSync,
    floor: (bytes) => 1.01 * peer.brotliCompressSync(bytes).length,
  },
};

/** The steps of a whole stream, with copies for chunks. */
function* stepsOf(encoding, options, chunks, flushes = () => false) {
  const encoder = encoding.create(options, new Traffic());
  function* own(steps) {
    for (const step of steps) yield typeof step === "number" ? step : step.slice();
  }
  for (const chunk of chunks) {
    yield* own(encoder.write(chunk));
    if (flushes()) yield* own(encoder.flush());
  }
  yield* own(encoder.finish());
  encoder.release();
}

const outputOf = (steps) => concat([...steps].filter((step) => typeof step !== "number"));
const workOf = (steps) => [...steps].filter((step) => typeof step === "number");

/** Words of three bytes in any order: more copies than a block or a meta-block has room for. */
function triples(length) {
  const next = seededRandom(1), words = split(noise(3 * 1024, 2), 3);
  return concat(Array.from({ length: Math.ceil(length / 3) }, () => words[next(words.length)]));
}

for (const [name, format] of Object.entries(FORMATS)) {
  const { api, encoding, levels, segment, window, floor } = format;
  const [lowest] = levels, top = levels.at(-1);
  const assertHolds = (packed, data) => assertBytes(new Uint8Array(format.unpack(packed)), data);
  const roundTrip = (data, options) => assertHolds(api.compress(data, options), data);

  describe(`${name}, parsed optimally`, () => {
    it("writes every shape at every level", () => {
      for (const shape of Object.values(SHAPES)) {
        for (const level of levels) roundTrip(shape(12000, level), { level });
      }
    });

    it("writes tiny inputs, and those that end around a segment", () => {
      for (const shape of [SHAPES.zeros, SHAPES.prose, noise]) {
        const data = shape(segment + 3, 1);
        for (let size = 0; size < 20; size++) roundTrip(data.subarray(0, size), { level: top });
        for (const more of [0, 1, 3]) {
          roundTrip(data.subarray(0, segment + more), { level: lowest });
        }
      }
    });

    it("writes a long run about as short as the default level does", () => {
      for (const period of [1, 3]) {
        const run = new Uint8Array(300000).map((_, i) => i % period);
        const packed = api.compress(run, { level: top });
        assertHolds(packed, run);
        assert(packed.length <= 1.1 * api.compress(run).length + 16, `${packed.length} bytes`);
      }
    });

    it("writes a segment of very many copies", () => roundTrip(triples(140000), { level: top }));

    it("writes any data, with any window, chunks and flushes", () =>
      forSeeds(20, (next) => {
        const data = anyData(next, 150000), rarity = 1 + next(6);
        const options = { level: levels[next(levels.length)], ...window(10 + next(13)) };
        const chunks = splitRandomly(data, next);
        assertHolds(outputOf(stepsOf(encoding, options, chunks, () => next(rarity) === 0)), data);
      }));

    it("still finds its history after sliding along a long stream", () => {
      const part = SHAPES.prose(20000, 2), options = { level: lowest, ...window(17) };
      const parts = Array.from({ length: 80 }, (_, i) => part.subarray(i * 11));
      const packed = outputOf(stepsOf(encoding, options, parts));
      assertHolds(packed, concat(parts));
      assert(packed.length < 4 * api.compress(part).length, `${packed.length} bytes`);
    });

    it("gives the same bytes however the input is cut, and whatever runs between its steps", () => {
      const streams = [[top, 9000], [lowest, 140000], [top, 700], [6, 70000], [top, 30000]]
        .map(([level, size], i) => {
          const data = concat([SHAPES.prose(size / 2, i), SHAPES.mixed(size / 2, i + 1)]);
          const steps = stepsOf(encoding, { level }, split(data, 999), () => i === 4);
          return { level, data, steps, taken: [] };
        });
      for (let open = streams; open.length > 0;) {
        open = open.filter(({ steps, taken }) => {
          const { done, value } = steps.next();
          if (!done) taken.push(value);
          return !done;
        });
      }
      for (const { data, taken } of streams) assertHolds(outputOf(taken), data);
      for (const { level, data, taken } of streams.slice(0, 4)) {
        assertBytes(outputOf(taken), outputOf(stepsOf(encoding, { level }, [data])));
      }
    });

    it("works on repeats in short steps, and in linear time", () => {
      // With two values, the trees are as deep as a walk may go at both sizes.
      const runs = (size, seed) => SHAPES.runs(size, seed).map((byte) => byte & 1);
      for (const shape of [SHAPES.zeros, SHAPES.periodic, runs]) {
        const [small, large] = [20000, 200000]
          .map((size) => workOf(stepsOf(encoding, { level: top }, [shape(size, 6)])));
        const sum = (list) => list.reduce((a, b) => a + b);
        assert(Math.max(...large) <= SLICE_WORK);
        assert(sum(large) < 20 * sum(small), `${sum(small)} to ${sum(large)}`);
      }
    });

    itWith(["shared"], "is smaller at each level than at the one below", () => {
      const sizes = [lowest - 1, ...levels].map((level) =>
        webPages().reduce((sum, page) => sum + api.compress(page, { level }).length, 0)
      );
      assert(sizes.every((size, i) => i === 0 || size < sizes[i - 1]), sizes.join());
    });

    itWith(["shared"], "is within its floor of node:zlib at the top level", () => {
      for (const page of webPages()) {
        assert(api.compress(page, { level: top }).length <= floor(page));
      }
    });
  });
}

describe("the top levels", () => {
  it("find matches in a dictionary, also when its tables are kept", () => {
    const dictionary = noise(30000, 1), data = dictionary.slice(5000, 25000);
    const deflated = zlib.compress(data, { level: 12, dictionary });
    assertBytes(new Uint8Array(peer.inflateSync(deflated, { dictionary })), data);
    assert(deflated.length < 300);
    const prepared = zstd.Dictionary.raw(dictionary);
    for (const level of [19, 13, 19]) {
      const packed = zstd.compress(data, { level, dictionary: prepared });
      assertBytes(
        zstd.decompress(packed, { dictionary: prepared, maxOutputLength: data.length }),
        data,
      );
      assert(packed.length < 40);
    }
  });

  it("are marked as the slowest in the headers of gzip and zlib, and huffman-only is not", () => {
    const marks = (options) => [gzip.compress("", options)[8], zlib.compress("", options)[1] >> 6];
    for (const level of [9, 10, 12]) assertEquals(marks({ level }), [2, 3]);
    assertEquals(marks({ level: 12, strategy: "huffman-only" }), [0, 0]);
  });

  it("of Brotli give literals the contexts that suit them", () => {
    // The top six bits of a byte give four of the next. The contexts for text tell little of that.
    const next = seededRandom(1), data = new Uint8Array(30000), follows = noise(64, 2);
    for (let i = 1; i < data.length; i++) data[i] = follows[data[i - 1] >> 2] & 0xf0 | next(16);
    for (const level of [10, 11]) {
      const packed = brotli.compress(data, { level });
      assertBytes(new Uint8Array(peer.brotliDecompressSync(packed)), data);
      assert(packed.length < 0.6 * data.length, `${packed.length} bytes`);
    }
  });

  itWith(["shared"], "of the lazy parser make no corpus file larger than zlib's 9 does", () => {
    // What pako 3.0.3, a port of zlib, writes at level 9.
    const sizes = {
      "alice29.txt": 54032,
      "citm_catalog.json": 28496,
      "fireworks.jpeg": 122838,
      "geo.protodata": 15058,
      "html": 13572,
      "html_x_4": 52744,
      "kppkn.gtb": 37489,
      "lcet10.txt": 144097,
      "paper-100k.pdf": 81575,
      "twitter.json": 49057,
      "urls.10K": 217004,
    };
    for (const [name, size] of Object.entries(sizes)) {
      assert(gzip.compress(read(name), { level: 9 }).length <= size, name);
    }
  });

  itWith(["shared"], "of Brotli save 12% of node:zlib's quality 6 on JSON", () => {
    const page = read("twitter.json").subarray(0, 102400), params = { [BROTLI_PARAM_QUALITY]: 6 };
    const theirs = peer.brotliCompressSync(page, { params }).length;
    assert(brotli.compress(page, { level: 11 }).length <= 0.88 * theirs);
  });
});

describe("zstd's first optimal levels", () => {
  // Two symbols fill few heads, so the trees are deep, and a short walk loses the last version.
  it("find the last version of a page that has only two different bytes", () => {
    const next = seededRandom(1), page = Uint8Array.from({ length: 20_000 }, () => next(2));
    const versions = concat(Array.from({ length: 20 }, () => {
      for (let i = 0; i < 100; i++) page[next(page.length)] = next(2);
      return page.slice();
    }));
    const sizeAt = (level) => zstd.compress(versions, { level }).length, best = sizeAt(19);
    for (const level of [13, 14]) assert(sizeAt(level) < 1.25 * best, `level ${level}`);
  });
});
