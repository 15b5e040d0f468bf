// The types of @std/tar that the manual uses, so that its recipe is checked without JSR.
export type TarStreamInput =
  | { type: "file"; path: string; size: number; readable: ReadableStream<Uint8Array> }
  | { type: "directory"; path: string };

export class TarStream extends TransformStream<TarStreamInput, Uint8Array<ArrayBuffer>> {}

interface TarStreamEntry {
  path: string;
  header: { typeflag: string };
  readable?: ReadableStream<Uint8Array>;
}

export class UntarStream extends TransformStream<Uint8Array, TarStreamEntry> {}
