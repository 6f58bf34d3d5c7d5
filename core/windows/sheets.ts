import { MINUTE } from '../base/time.ts';
import type { LooseSheet, Timeline } from '../ports/windows.ts';
import { blockStart, type Step } from './steps.ts';

/** A sheet is this many blocks, whose samples share one pack. Part of the stored format. */
const BLOCKS_PER_SHEET = 16;
/** The live chart shows this much, and should not depend on files. */
const RECENT_MS = 15 * MINUTE;
const QUIET_MS = MINUTE;
const SHEETS_PER_GROUP = 32;
const LEAST_IN_GROUP = 3;

export function sheetOf(block: number): number {
  return Math.floor(block / BLOCKS_PER_SHEET);
}

/** Its first and last block. */
export function blocksOfSheet(sheet: number): [number, number] {
  return [sheet * BLOCKS_PER_SHEET, (sheet + 1) * BLOCKS_PER_SHEET - 1];
}

function quietAt(step: Step, sheet: number): number {
  return blockStart((sheet + 1) * BLOCKS_PER_SHEET, step) + RECENT_MS;
}

/**
 * Marks for a timeline's sheets, given oldest first. Where a rare tag's past is counted, nearly every post has a sheet
 * of its own, so several in one group share a mark.
 */
export function looseSheets(series: number, step: Step, sheets: readonly number[], now: number): LooseSheet[] {
  const marks: LooseSheet[] = [];
  const dueAt = now + QUIET_MS;
  for (let at = 0; at < sheets.length; ) {
    const first = Math.floor(sheets[at] / SHEETS_PER_GROUP) * SHEETS_PER_GROUP;
    const last = first + SHEETS_PER_GROUP - 1;
    if (sheets[at + LEAST_IN_GROUP - 1] <= last && quietAt(step, last) <= dueAt) {
      marks.push({ key: `${series}:${step}:${first}:${last}`, dueAt });
      while (sheets[at] <= last) at++;
    } else {
      const sheet = sheets[at++];
      marks.push({ key: `${series}:${step}:${sheet}`, dueAt: Math.max(dueAt, quietAt(step, sheet)) });
    }
  }
  return marks;
}

/** The sheets that a mark names. */
export function placeOfSheets(
  stream: string,
  { key }: LooseSheet,
): { timeline: Timeline; first: number; last: number } {
  const [series, step, first, last = first] = key.split(':');
  return { timeline: { stream, series: Number(series), step: step as Step }, first: Number(first), last: Number(last) };
}
