/**
 * Buffered readers and writers for binary formats and lines of text, sync and async.
 *
 * ```ts
 * import { Reader, struct, Writer } from "@keelson/std/io";
 *
 * const header = struct({ magic: "u32", length: "u16" });
 * const writer = Writer.allocating();
 * writer.writeStruct(header, { magic: 0xcafe, length: 5 }, "big");
 * console.log(Reader.from(writer.toBytes()).takeStruct(header, "big").length); // 5
 * ```
 *
 * {@linkcode Reader} and {@linkcode AsyncReader} share the methods of {@linkcode ReaderBase}, and
 * {@linkcode Writer} and {@linkcode AsyncWriter} those of {@linkcode WriterBase}.
 *
 * @module
 */
export { AsyncReader, type AsyncReaderSource } from "./read/async_reader.ts";
export { AsyncWriter, type AsyncWriterSink } from "./write/async_writer.ts";
export { IoError, type IoErrorCode } from "./error.ts";
export { type Layout, packedStruct, struct, type ValueOf, type WideBits } from "./binary/layout.ts";
export { Reader, type ReaderSource } from "./read/reader.ts";
export type { ReaderBase, WriterFor } from "./read/reader_base.ts";
export type * from "./types.ts";
export { type MemoryWriter, Writer } from "./write/writer.ts";
export type { WriterBase } from "./write/writer_base.ts";
export type { Borrowed, Bytes, Data } from "../internal/bytes.ts";
