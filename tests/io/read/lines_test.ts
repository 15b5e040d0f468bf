import { assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { gzip } from "../../../compress/mod.ts";
import { AsyncReader, Reader } from "../../../io/mod.ts";
import { text, utf8 } from "../../support/checks.ts";
import { check } from "../../support/properties.ts";
import { fails, OPENERS, readersOver, split } from "../fixtures.ts";

const linesOf = (reader) => Array.fromAsync(reader.lines());

function utf16(string, little) {
  const view = new DataView(new ArrayBuffer(string.length * 2));
  for (let i = 0; i < string.length; i++) view.setUint16(2 * i, string.charCodeAt(i), little);
  return new Uint8Array(view.buffer);
}

describe("lines", () => {
  for (
    const [name, data, expected] of [
      ["of nothing", "", []],
      ["of only a BOM", "\ufeff", []],
      ["end in LF, CRLF or nothing", "a\r\n\nb\n\r\nc", ["a", "", "b", "", "c"]],
      ["keep a lone CR", "a\rb\r\r\nc\r", ["a\rb\r", "c\r"]],
      ["lose only the first BOM", "\ufeffa\n\ufeffb\n", ["a", "\ufeffb"]],
      ["keep split characters whole", "é€\n😀", ["é€", "😀"]],
      ["replace invalid UTF-8", [0xe9, 10, 0xe2, 0x82, 10, 97, 0xf0], [
        "\ufffd",
        "\ufffd",
        "a\ufffd",
      ]],
      ["replace half a UTF-16 unit", [0xff, 0xfe, 97, 0, 10], ["a\ufffd"]],
    ]
  ) {
    it(name, async () => {
      for (const reader of readersOver(data)) assertEquals(await linesOf(reader), expected);
    });
  }

  it("are the same in each encoding and chunking", () =>
    check(
      fc.asyncProperty(
        // U+0A0A and U+010A hold the byte of an LF in UTF-16.
        fc.array(fc.constantFrom(..."ab\n\n\ré€😀\u0a0a\u010a"), { maxLength: 300, size: "max" }),
        fc.constantFrom(utf8, (x) => utf16(x, true), (x) => utf16(x, false)),
        fc.array(fc.nat(150)),
        fc.constantFrom(...Object.values(OPENERS)),
        async (characters, encode, sizes, open) => {
          const string = characters.join(""), expected = string.split(/\r?\n/);
          if (expected.at(-1) === "") expected.pop();
          const chunks = split(encode("\ufeff" + string), [...sizes, 1]);
          assertEquals(await linesOf(open(chunks)), expected);
        },
      ),
      300,
    ));

  it("name UTF-32 in an error", async () => {
    for (const mark of [[0xff, 0xfe, 0, 0], [0, 0, 0xfe, 0xff]]) {
      await fails(() => linesOf(Reader.from(Uint8Array.from(mark))), "ReadFailed", "UTF-32");
    }
  });

  it("must fit the capacity, and one that does not stays unread", async () => {
    for (const reader of readersOver("abc\nabcd\n", { capacity: 4 })) {
      await fails(() => linesOf(reader), "StreamTooLong", "{ capacity }");
      assertEquals(text(await reader.take(5)), "abcd\n");
    }
  });

  it("leave the rest unread after a break", async () => {
    for (const reader of readersOver("é\r\n\r\nbody\nmore")) {
      for await (const line of reader.lines()) if (line === "") break;
      assertEquals(text(await reader.takeRemaining({ limit: 99 })), "body\nmore");
    }
  });

  it("allow other reads between them, also on the reader beneath", async () => {
    for (const wrap of [(x) => x, (x) => x.limited(99)]) {
      for (const reader of readersOver("a\nb\nccc\nd\n")) {
        const lines = wrap(reader).lines(), first = (await lines.next()).value;
        await reader.take(3);
        assertEquals([first, ...await Array.fromAsync(lines)], ["a", "cc", "d"]);
      }
    }
  });

  it("come without waiting for more input", async () => {
    const source = new ReadableStream({ start: (c) => c.enqueue("\n") });
    await using reader = AsyncReader.from(source);
    assertEquals((await reader.lines().next()).value, "");
  });
});

describe("the error for a long line", () => {
  const line = "x".repeat(100_000), packed = gzip.compress(line);

  for (const type of [Reader, AsyncReader]) {
    const OPENED_BY = {
      "from(source, { capacity })": (options) => type.from([line], options),
      "decompressor(reader, { capacity })": (options) =>
        gzip.decompressor(type.from(packed), options),
    };
    for (const [remedy, open] of Object.entries(OPENED_BY)) {
      it(`names ${remedy} for such a ${type.name}, and that helps`, async () => {
        for (const reader of [open(), open().limited(1e6)]) {
          await assertRejects(() => linesOf(reader), Error, `Raise it with ${remedy}`);
        }
        assertEquals(await linesOf(open({ capacity: 200_000 })), [line]);
      });
    }
  }
});
