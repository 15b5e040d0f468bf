/** The header of a gzip member (RFC 1952, section 2.3). */
import { type Bytes, dataToBytes, toBytes, typeName } from "../../internal/bytes.ts";
import { checkInteger, checkObject, checkString } from "../../internal/options.ts";
import { type Cursor, gather, WrappedCursor } from "../../io/read/cursor.ts";
import { struct } from "../../io/binary/layout.ts";
import type { Op } from "../../io/core/op.ts";
import { take } from "../../io/read/bytes.ts";
import { readDelimited, SENTINEL } from "../../io/read/delimited.ts";
import { takeInt } from "../../io/read/values.ts";
import { discardDelimiter } from "../../io/read/transfer.ts";
import { Writer } from "../../io/write/writer.ts";
import { GZIP_MAGIC } from "../core/detect.ts";
import { Fault } from "../error.ts";
import { MAX_LEVEL } from "../flate/encode/layout.ts";
import { hasMagic } from "../core/framing.ts";
import { Crc32 } from "../flate/checksums.ts";

/** The header fields to write. */
export interface HeaderOptions {
  /**
   * The file's name. It is written as Latin-1, as the format asks. One beyond Latin-1 is written as
   * UTF-8, as the gzip program does. Reading tries UTF-8 first, so a name whose Latin-1 would be
   * misread as that is written as UTF-8 too.
   */
  name?: string | undefined;
  /** A comment, encoded like `name`. */
  comment?: string | undefined;
  /** When the file was changed: a date, or seconds since 1970. The default, 0, means unknown. */
  mtime?: number | Date | undefined;
  /** The extra field: up to 65,535 bytes. */
  extra?: Bytes | undefined;
}

/** The fields of a header. */
export interface Header {
  /** The file's name. It is untrusted: do not use it as a path. */
  name?: string;
  /** The comment. */
  comment?: string;
  /** When the file was changed, in seconds since 1970, or 0. */
  mtime: number;
  /** The extra field. */
  extra?: Uint8Array<ArrayBuffer>;
  /** The code of the system that wrote it: 3 is Unix, 255 unknown. */
  os: number;
}

const FIXED = /* @__PURE__ */ struct({
  magic: "u16",
  method: "u8",
  flags: "u8",
  mtime: "u32",
  effort: "u8",
  os: "u8",
});
const DEFLATE = 8;
const HAS_CRC = 2, HAS_EXTRA = 4, HAS_NAME = 8, HAS_COMMENT = 16, RESERVED = 0xe0;
const TEXT_FIELDS = ["name", "comment"] as const,
  TEXT_FLAGS = { name: HAS_NAME, comment: HAS_COMMENT };

/** The gzip program writes a name as the system has it, which today is UTF-8. */
function decodeText(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  }
}

function encodeText(value: unknown, name: string): Uint8Array {
  const text = checkString(value, name) + "\0";
  if (text.indexOf("\0") < text.length - 1) throw new RangeError(`${name} must not hold NUL`);
  const latin1 = Uint8Array.from(text, (char) => char.charCodeAt(0));
  return decodeText(latin1) === text ? latin1 : dataToBytes(text, name);
}

export function writeHeader(level: number, value: unknown = {}): Uint8Array {
  const { name, comment, mtime = 0, extra } = checkObject(value, "header", [
    "name",
    "comment",
    "mtime",
    "extra",
  ]);
  const seconds = typeName(mtime) === "Date" ? Math.floor(Number(mtime) / 1000) : mtime;
  const flag = (field: unknown, bit: number) => field === undefined ? 0 : bit;
  const writer = Writer.allocating();
  writer.writeStruct(FIXED, {
    magic: 0x8b1f,
    method: DEFLATE,
    flags: flag(extra, HAS_EXTRA) | flag(name, HAS_NAME) | flag(comment, HAS_COMMENT),
    mtime: checkInteger(seconds, "header.mtime", 0, 2 ** 32 - 1),
    effort: level >= 9 && level <= MAX_LEVEL ? 2 : level === 1 ? 4 : 0,
    os: 255,
  }, "little");
  if (extra !== undefined) {
    const bytes = toBytes(extra, "header.extra");
    writer.writeInt(
      "u16",
      checkInteger(bytes.length, "The length of header.extra", 0, 0xffff),
      "little",
    );
    writer.write(bytes);
  }
  if (name !== undefined) writer.write(encodeText(name, "header.name"));
  if (comment !== undefined) writer.write(encodeText(comment, "header.comment"));
  return writer.toBytes();
}

/** Consumes the name or the comment. */
type TextReader = (input: Cursor) => Op<string | undefined>;

export function* takeText(input: Cursor): Op<string> {
  return decodeText((yield* readDelimited(input, 0, SENTINEL, false))!);
}

/** With this, a text of any length costs no memory. */
export function* skipText(input: Cursor): Op<undefined> {
  yield* discardDelimiter(input, 0, Infinity, true);
}

export function* takeHeader(source: Cursor, readText: TextReader, verifies = true): Op<Header> {
  if (!(yield* hasMagic(source, GZIP_MAGIC))) {
    throw new Fault("BadHeader", "it does not begin with gzip's magic number");
  }
  yield* gather(source, 4);
  const { bytes, seek } = source.buffer, method = bytes[seek + 2]!, flags = bytes[seek + 3]!;
  if (method !== DEFLATE) throw new Fault("BadHeader", `its method is ${method}, not deflate`);
  if (flags & RESERVED) throw new Fault("BadHeader", "a reserved flag is set");
  const crc = flags & HAS_CRC && verifies ? new Crc32() : undefined;
  const input = crc ? new WrappedCursor(source, Infinity, crc) : source;
  // This reads `FIXED` without its layout, which would add 1 KB to a program that only decodes.
  input.advance(4);
  const mtime = yield* takeInt(input, "u32", "little");
  const header: Header = { mtime, os: (yield* takeInt(input, "u16", "little")) >> 8 };
  if (flags & HAS_EXTRA) header.extra = yield* take(input, yield* takeInt(input, "u16", "little"));
  for (const field of TEXT_FIELDS) {
    if (!(flags & TEXT_FLAGS[field])) continue;
    const text = yield* readText(input);
    if (text !== undefined) header[field] = text;
  }
  const stated = flags & HAS_CRC ? yield* takeInt(source, "u16", "little") : undefined;
  if (crc && (crc.digest() & 0xffff) !== stated) {
    throw new Fault("ChecksumMismatch", "header checksum mismatch");
  }
  return header;
}
