import { MINUTE } from '../base/time.ts';
import type { LooseSheet, Timeline } from '../ports/windows.ts';
import { blockStart, type Step } from './steps.ts';

/** A sheet is this many blocks, whose samples share one pack. Part of the stored format. */
const BLOCKS_PER_SHEET = 16;
/** The live chart shows this much, and should not depend on files. */
const RECENT_MS = 15 * MINUTE;
const QUIET_MS = MINUTE;

export function sheetOf(block: number): number {
  return Math.floor(block / BLOCKS_PER_SHEET);
}

/** Its first and last block. */
export function blocksOfSheet(sheet: number): [number, number] {
  return [sheet * BLOCKS_PER_SHEET, (sheet + 1) * BLOCKS_PER_SHEET - 1];
}

export function looseSheet(series: number, step: Step, sheet: number, now: number): LooseSheet {
  const end = blockStart((sheet + 1) * BLOCKS_PER_SHEET, step);
  return { key: `${series}:${step}:${sheet}`, dueAt: Math.max(now + QUIET_MS, end + RECENT_MS) };
}

export function placeOfSheet(stream: string, { key }: LooseSheet): { timeline: Timeline; sheet: number } {
  const [series, step, sheet] = key.split(':');
  return { timeline: { stream, series: Number(series), step: step as Step }, sheet: Number(sheet) };
}
