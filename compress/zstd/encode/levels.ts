/** What each level does. */
import type { Effort } from "../../core/optimal/parser.ts";
import { DOUBLE, FAST, LAZY } from "./layout.ts";

/** What decides the content of a match finder's tables. kernel/match_tables.ts has each field. */
export interface Tables {
  readonly kind: number;
  readonly firstLog: number;
  readonly secondLog: number;
  readonly prefix: number;
}

/** What only steers a search through them. */
export interface Search {
  readonly depth: number;
  readonly patience: number;
}

/** For a large input. The windows stay within the 8 MiB of RFC 9659. */
// deno-fmt-ignore
const LEVELS: Record<number, Tables & Search & { readonly windowLog: number }> = {
  1:  { windowLog: 19, kind: FAST,   firstLog: 15, secondLog:  0, prefix: 6, depth:    0, patience: 0 },
  2:  { windowLog: 20, kind: FAST,   firstLog: 16, secondLog:  0, prefix: 5, depth:    0, patience: 0 },
  3:  { windowLog: 21, kind: DOUBLE, firstLog: 17, secondLog: 16, prefix: 5, depth:    0, patience: 0 },
  4:  { windowLog: 21, kind: DOUBLE, firstLog: 18, secondLog: 18, prefix: 5, depth:    0, patience: 0 },
  5:  { windowLog: 21, kind: LAZY,   firstLog: 18, secondLog: 18, prefix: 5, depth:    2, patience: 1 },
  6:  { windowLog: 21, kind: LAZY,   firstLog: 18, secondLog: 18, prefix: 5, depth:    4, patience: 1 },
  7:  { windowLog: 21, kind: LAZY,   firstLog: 19, secondLog: 19, prefix: 5, depth:    8, patience: 1 },
  8:  { windowLog: 21, kind: LAZY,   firstLog: 19, secondLog: 19, prefix: 5, depth:    8, patience: 2 },
  9:  { windowLog: 22, kind: LAZY,   firstLog: 20, secondLog: 20, prefix: 5, depth:   16, patience: 2 },
  10: { windowLog: 22, kind: LAZY,   firstLog: 20, secondLog: 20, prefix: 5, depth:   24, patience: 2 },
  11: { windowLog: 22, kind: LAZY,   firstLog: 20, secondLog: 20, prefix: 5, depth:   32, patience: 2 },
  12: { windowLog: 22, kind: LAZY,   firstLog: 20, secondLog: 21, prefix: 5, depth:   48, patience: 2 },
  13: { windowLog: 22, kind: LAZY,   firstLog: 20, secondLog: 21, prefix: 5, depth:   64, patience: 2 },
  14: { windowLog: 22, kind: LAZY,   firstLog: 20, secondLog: 21, prefix: 5, depth:   96, patience: 2 },
  15: { windowLog: 22, kind: LAZY,   firstLog: 20, secondLog: 21, prefix: 4, depth:  160, patience: 2 },
  16: { windowLog: 23, kind: LAZY,   firstLog: 21, secondLog: 22, prefix: 4, depth:  256, patience: 2 },
  17: { windowLog: 23, kind: LAZY,   firstLog: 21, secondLog: 22, prefix: 4, depth:  384, patience: 2 },
  18: { windowLog: 23, kind: LAZY,   firstLog: 21, secondLog: 22, prefix: 4, depth:  512, patience: 2 },
  19: { windowLog: 23, kind: LAZY,   firstLog: 21, secondLog: 22, prefix: 4, depth: 1024, patience: 2 },
};

/**
 * These levels use the optimal parser. Their finders above serve with events or a large dictionary.
 * No depth is under 10: data with few different bytes has deep trees, and at 6 it came out up to
 * twenty times as large.
 */
// deno-fmt-ignore
const EFFORTS: Record<number, Effort> = {
  13: { depth: 10, skim: 20, stride: 17, enough:  96, starts: 1, slack: 0, foresight: 1, passes: 0, refinements: 1, pieces:  1 },
  14: { depth: 10, skim: 20, stride: 17, enough: 128, starts: 1, slack: 0, foresight: 2, passes: 0, refinements: 1, pieces:  8 },
  15: { depth: 10, skim: 20, stride: 17, enough: 128, starts: 2, slack: 0, foresight: 2, passes: 0, refinements: 1, pieces: 16 },
  16: { depth: 12, skim: 20, stride: 17, enough: 192, starts: 1, slack: 0, foresight: 2, passes: 1, refinements: 1, pieces: 16 },
  17: { depth: 12, skim: 20, stride: 17, enough: 192, starts: 2, slack: 1, foresight: 2, passes: 1, refinements: 1, pieces: 16 },
  18: { depth: 16, skim: 20, stride: 17, enough: 256, starts: 3, slack: 1, foresight: 2, passes: 1, refinements: 1, pieces: 24 },
  19: { depth: 24, skim: 24, stride:  9, enough: 512, starts: 4, slack: 2, foresight: 2, passes: 1, refinements: 1, pieces: 48 },
};

export function effortOf(level: number): Effort | undefined {
  return EFFORTS[level];
}

export function searchOf(level: number): Search {
  return LEVELS[level]!;
}

/** As logs: the largest window of a level, the least span that tables are made for, and a small one. */
const MAX_WINDOW_LOG = 23;
const MIN_SPAN_LOG = 10;
const SMALL_SPAN_LOG = 14;
/** The largest window that our decoder and the zstd program accept by default. */
const MAX_DELTA_WINDOW_LOG = 27;
/** The most that a dictionary widens the first table to. */
const MAX_TABLE_LOG = 22;

/** As logs: the span that an event stream's tables are made for, and their entries. */
const EVENT_SPAN_LOG = 15;
const EVENT_FIRST_LOG = 12;
const EVENT_SECOND_LOG = 11;

/** The small tables of an event stream. */
export function eventTables(level: number): Tables {
  const { kind, secondLog, prefix } = tablesFor(level, 2 ** EVENT_SPAN_LOG, 0);
  return {
    kind,
    firstLog: EVENT_FIRST_LOG,
    secondLog: Math.min(secondLog, EVENT_SECOND_LOG),
    prefix,
  };
}

export function ceilLog2(size: number): number {
  return size > 2 ** 31 ? 32 : 32 - Math.clz32(Math.max(size, 2) - 1);
}

/** Over this size a dictionary is large: it is searched for long matches, and kept in a kernel. */
export function isLarge(dictionarySize: number): boolean {
  return dictionarySize > 1 << 18;
}

/**
 * A dictionary is within reach until the input has filled a window. So it widens the window for a
 * new version of twice its size, and a large one for all of an input whose `size` is known.
 */
export function defaultWindowLog(level: number, dictionarySize: number, size = 0): number {
  const forVersion = ceilLog2(dictionarySize) + 1;
  const wanted = Math.max(forVersion, isLarge(dictionarySize) ? ceilLog2(size) : 0);
  const most = forVersion > MAX_WINDOW_LOG ? MAX_DELTA_WINDOW_LOG : MAX_WINDOW_LOG;
  return Math.max(LEVELS[level]!.windowLog, Math.min(wanted, most));
}

/** The bytes of the finder's two tables of addresses. A log of zero means that there is none. */
export function tablesSize({ firstLog, secondLog }: Tables): number {
  return (4 << firstLog) + (secondLog === 0 ? 0 : 4 << secondLog);
}

/** The tables for finding matches among `span` bytes, a dictionary's included. */
export function tablesFor(level: number, span: number, dictionarySize: number): Tables {
  const { kind, firstLog, secondLog, prefix } = LEVELS[level]!;
  const log = Math.max(ceilLog2(span), MIN_SPAN_LOG);
  // Each position of a dictionary is indexed, so a large one needs more than the level's table.
  const wanted = Math.max(firstLog, Math.min(ceilLog2(dictionarySize), MAX_TABLE_LOG));
  // Up to 16 KiB, a table has an entry for each byte, and shorter matches pay.
  // Beyond, the double finder indexes so few positions that half the entries cost it 0.2% in size,
  // and save 6% in time.
  const sparseness = kind === DOUBLE && dictionarySize === 0 ? 2 : 1;
  const most = Math.max(log - sparseness, Math.min(log, SMALL_SPAN_LOG));
  return {
    kind,
    firstLog: Math.min(wanted, most),
    secondLog: Math.min(secondLog, kind === LAZY ? log : most),
    prefix: log <= SMALL_SPAN_LOG ? Math.max(prefix - 1, 4) : prefix,
  };
}

/** The fields of the kernel's `Finder`, in their order. */
export function finderFields(tables: Tables, { depth, patience }: Search): number[] {
  return [tables.kind, tables.firstLog, tables.secondLog, tables.prefix, depth, patience];
}
