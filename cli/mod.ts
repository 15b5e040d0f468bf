#!/usr/bin/env node
/**
 * The `keelson` program. It exports nothing, and does nothing when it is only imported.
 *
 * ```sh
 * deno run -RW jsr:@keelson/std/cli precompress dist
 * deno run jsr:@keelson/std/cli calibrate --ms 100
 * ```
 *
 * It exits with 0, with 1 if the work failed, and with 2 for a wrong call. `--help` lists the
 * commands.
 *
 * @module
 */
import { calibrate } from "./calibrate.ts";
import type { Command } from "./core/command.ts";
import { isProgram, runProgram } from "./core/program.ts";
import { precompress } from "./precompress.ts";

const COMMANDS: readonly Command[] = [
  precompress,
  calibrate,
];

if (isProgram(import.meta)) runProgram(COMMANDS);
