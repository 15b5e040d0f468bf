/** The options that the three deflate formats share. */
import { copyData, type Data } from "../../internal/bytes.ts";
import { checkChoice, checkInteger, type Fields } from "../../internal/options.ts";
import { HUFFMAN_ONLY, MAX_LEVEL } from "./encode/layout.ts";

/** How hard deflate tries, and how far back it looks. */
export interface LevelOptions {
  /**
   * From 0, which only stores, through 1, the fastest, to 12, the smallest. The default is 6.
   * Levels 10 to 12 parse optimally, and take several times as long as 9.
   */
  level?: number | undefined;
  /**
   * `"huffman-only"` looks for no matches, and only gives common bytes shorter codes, at any level
   * but 0.
   */
  strategy?: "huffman-only" | undefined;
  /**
   * Matches reach back at most 2^`windowLog` bytes: from 9 to 15, which is the default. zlib's
   * header records it.
   */
  windowLog?: number | undefined;
}

/** The option of the formats that can have a preset dictionary. */
export interface DictionaryOptions {
  /** Data that matches may refer to. Both sides need the same; its last 32 KiB are used. */
  dictionary?: Data | undefined;
}

/** The options to compress, checked and copied. */
export interface DeflatePlan {
  /** As the kernel takes it. */
  readonly level: number;
  readonly windowLog: number;
  readonly dictionary: Uint8Array | undefined;
}

export function readPlan(options: Fields): DeflatePlan {
  const { windowLog = 15 } = options;
  return {
    level: readLevel(options),
    windowLog: checkInteger(windowLog, "windowLog", 9, 15),
    dictionary: readDictionary(options),
  };
}

function readLevel({ level = 6, strategy }: Fields): number {
  const checked = checkInteger(level, "level", 0, MAX_LEVEL);
  return checkChoice(strategy, "strategy", ["huffman-only", undefined]) && checked
    ? HUFFMAN_ONLY
    : checked;
}

export function readDictionary({ dictionary }: Fields): Uint8Array | undefined {
  return dictionary === undefined ? undefined : copyData(dictionary, "dictionary");
}
