/** Decompressing to an array, a reader or a stream, for any format. */
import { type Bytes, toBytes } from "../../internal/bytes.ts";
import type { Fields } from "../../internal/options.ts";
import { AsyncReader } from "../../io/read/async_reader.ts";
import { readCapacity } from "../../io/core/checks.ts";
import type { Cursor } from "../../io/read/cursor.ts";
import { type Op, runNow } from "../../io/core/op.ts";
import { ReadBuffer, type Source } from "../../io/read/buffer.ts";
import { Reader } from "../../io/read/reader.ts";
import { cursorOf } from "../../io/read/reader_base.ts";
import type { Decoding } from "./codec.ts";
import { collect } from "./collect.ts";
import { SIGNATURE_LENGTH } from "./detect.ts";
import { pipe } from "./stream/pipe.ts";
import { explain, prepare, readOptions } from "./rules.ts";
import { nextChunk, type Steps } from "./steps.ts";
import type { CodecStream, DecompressorFor } from "../types.ts";
import { Meter } from "./work.ts";

/** Runs a parser, such as that of a header, on bytes that are all at hand. */
export function parseNow<T>(name: string, value: unknown, parse: (input: Cursor) => Op<T>): T {
  const bytes = toBytes(value, "bytes"), input = ReadBuffer.over(bytes);
  try {
    return runNow(parse(input));
  } catch (error) {
    throw explain(error, name, input, bytes.subarray(0, SIGNATURE_LENGTH));
  }
}

/** The output of an input that is all at hand. The limit is required, since all of it is to be held. */
export function chunksAtHand(format: Decoding, input: ReadBuffer, options: Fields): Steps {
  if (options.maxOutputLength === undefined) {
    throw new TypeError("maxOutputLength is required: the most bytes to produce, or Infinity");
  }
  return prepare(format, options)(input);
}

export function decodeAll(
  format: Decoding,
  input: ReadBuffer,
  options: Fields,
): Uint8Array<ArrayBuffer> {
  return collect(chunksAtHand(format, input, options));
}

export function toOwned(
  format: Decoding,
  bytes: unknown,
  options: unknown,
): Uint8Array<ArrayBuffer> {
  return decodeAll(format, ReadBuffer.over(toBytes(bytes, "bytes")), readOptions(format, options));
}

/** Async readers that feed each other can share a `meter`. */
export function toReader<R>(
  format: Decoding,
  reader: R,
  options: unknown,
  meter: Meter = new Meter(),
): DecompressorFor<R> {
  const input = cursorOf(reader), { gate } = input.buffer;
  const fields = readOptions(format, options, "capacity");
  const chunks = prepare(format, fields, gate.async ? meter : undefined)(input);
  const source: Source = {
    *pull(buffer) {
      const next = nextChunk(chunks);
      const chunk = yield* gate.hold(gate.async ? gate.interruptible(next) : next);
      if (chunk) buffer.push(chunk, false);
      return chunk !== undefined;
    },
    close(reason) {
      chunks.return(undefined);
      return input.buffer.close(reason);
    },
  };
  const capacity = readCapacity({ capacity: fields.capacity }, 1);
  const buffer = new ReadBuffer(source, capacity, gate.async, "decompressor(reader, { capacity })");
  // Unless the caller wants what follows, closing reaches the source even after the end.
  if (fields.trailing !== "ignore") buffer.ended = source;
  return (gate.async ? new AsyncReader(buffer) : new Reader(buffer)) as DecompressorFor<R>;
}

export function toStream(format: Decoding, options: unknown): CodecStream<Bytes> {
  return pipe(
    (chunk) => toBytes(chunk, "A chunk").slice(),
    prepare(format, readOptions(format, options), new Meter()),
    { checksInput: true },
  );
}
