/** Compressing to an array, a writer or a stream, for any format. */
import { copyData, type Data, dataToBytes } from "../../internal/bytes.ts";
import { checkChoice, checkOptions } from "../../internal/options.ts";
import { AsyncWriter } from "../../io/write/async_writer.ts";
import { ahead } from "../../io/read/cursor.ts";
import type { Op } from "../../io/core/op.ts";
import { type Output, type Sink, WriteBuffer } from "../../io/write/buffer.ts";
import { Writer } from "../../io/write/writer.ts";
import { outputOf } from "../../io/write/writer_base.ts";
import type { Encoder, Encoding } from "./codec.ts";
import { collect } from "./collect.ts";
import { pipe } from "./stream/pipe.ts";
import { type Chunks, inSlices, nextChunk, type Steps } from "./steps.ts";
import { Traffic } from "./traffic.ts";
import type { CodecStream, CompressorFor } from "../types.ts";
import { HAND_OFF_WORK, Meter } from "./work.ts";

/** Small writes gather in this many bytes, so that each does not cost a call of the kernel. */
const WRITE_CAPACITY = 4096;

/** One call of an encoder. It costs a hand-off even if it only takes input, and has no steps. */
function* asCall(steps: Steps, meter: Meter | undefined): Chunks {
  meter?.charge(HAND_OFF_WORK, "handOffs");
  if (meter?.isDue) yield* meter.pause();
  yield* inSlices(steps, meter);
}

/** The steps for an input that is all at hand. */
export function* encodeParts(encoder: Encoder, parts: Uint8Array[]): Steps {
  for (const part of parts) yield* encoder.write(part);
  yield* encoder.finish();
}

export function toOwned(
  format: Encoding,
  data: unknown,
  options: unknown,
): Uint8Array<ArrayBuffer> {
  const bytes = dataToBytes(data, "data");
  const traffic = new Traffic("body", bytes.length);
  const encoder = format.create(checkOptions(options, format.options), traffic);
  try {
    return collect(encodeParts(encoder, [bytes]));
  } finally {
    encoder.release();
  }
}

function encodingSink(encoder: Encoder, output: Output): Sink {
  const { gate } = output.buffer;
  const meter = gate.async ? new Meter() : undefined;
  function* pass(steps: Steps, flush: boolean): Op<void> {
    const chunks = asCall(steps, meter);
    for (let chunk; (chunk = yield* nextChunk(chunks));) {
      // A blocking sink gets a copy: it might itself use the kernel that the chunk lies in.
      if (!output.offer(chunk)) yield* output.write(chunk.slice());
    }
    if (flush) yield* output.buffer.flush();
  }
  return {
    write: (chunk) => gate.hold(pass(encoder.write(chunk), false)),
    flush: () => gate.hold(pass(encoder.flush(), true)),
    *close() {
      yield* gate.hold(pass(encoder.finish(), true));
      encoder.release();
    },
    abort(reason) {
      // A write whose wait has just ended still runs one step, and needs its state.
      if (!gate.busy) encoder.release();
      return output.buffer.abort(reason);
    },
  };
}

export function toWriter<W>(format: Encoding, writer: W, options: unknown): CompressorFor<W> {
  const output = outputOf(writer), { async } = output.buffer.gate;
  const encoder = format.create(checkOptions(options, format.options), new Traffic());
  const buffer = new WriteBuffer(encodingSink(encoder, output), WRITE_CAPACITY, async);
  const finish = () => buffer.gate.run(buffer.close());
  if (!async) return Object.assign(new Writer(buffer), { finish }) as CompressorFor<W>;
  const compressor = new AsyncWriter(buffer), closeOwn = compressor.close.bind(compressor);
  const close = () => closeOwn().then(() => (writer as AsyncWriter).close());
  return Object.assign(compressor, { finish, close }) as CompressorFor<W>;
}

export function toStream(format: Encoding, options: unknown): CodecStream<Data> {
  const fields = checkOptions(options, [...format.options, "flush"]);
  const flush = checkChoice(fields.flush, "flush", ["chunk", undefined]);
  const encoder = format.create(fields, new Traffic());
  const meter = new Meter();
  return pipe((chunk) => copyData(chunk, "A chunk"), function* (input) {
    try {
      while (yield* input.more()) {
        yield* asCall(encoder.write(ahead(input)), meter);
        if (flush && input.available > 0) yield* asCall(encoder.flush(), meter);
        input.advance(input.available);
      }
      yield* asCall(encoder.finish(), meter);
    } finally {
      encoder.release();
    }
  });
}
