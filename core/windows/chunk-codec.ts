import { newerFormatError } from '../base/errors.ts';
import { SCORE_SCALE, SENTIMENTS } from '../ports/scorer.ts';
import type { Chunk } from '../ports/store.ts';
import { blockOf, type Step } from './steps.ts';
import { type Sample, Window } from './window.ts';

// A chunk is the JSON array [id, format, ...windows], with
//   window = [start, count, scoreSum, positive, neutral, negative, ...samples]
//   sample = [id, time - start, text, scaled score, index in SENTIMENTS, author?, source?]
const FORMAT = 1;
type SampleRow = [string, number, string, number | null, number | null, (string | null)?, string?];
type WindowRow = [number, number, number, number, number, number, ...SampleRow[]];

const idPrefix = crypto.getRandomValues(new BigUint64Array(1))[0].toString(36);
let chunksMade = 0;

function encodeSample(sample: Sample, start: number): SampleRow {
  const { id, time, text, score, sentiment, author, source } = sample;
  const scaled = score === null ? null : Math.round(score * SCORE_SCALE);
  const label = sentiment === null ? null : SENTIMENTS.indexOf(sentiment);
  if (source !== undefined) return [id, time - start, text, scaled, label, author ?? null, source];
  return author === undefined
    ? [id, time - start, text, scaled, label]
    : [id, time - start, text, scaled, label, author];
}

/** The windows must all lie in one block. */
export function encodeChunk(windows: readonly Window[], step: Step): Chunk {
  const rows: unknown[] = [`${idPrefix}.${(chunksMade++).toString(36)}`, FORMAT];
  for (const window of windows) {
    const { start, count, scoreSum, positive, neutral, negative } = window;
    const row: WindowRow = [start, count, scoreSum, positive, neutral, negative];
    for (const sample of window.samples()) row.push(encodeSample(sample, start));
    rows.push(row);
  }
  return { block: blockOf(windows[0].start, step), data: JSON.stringify(rows) };
}

/** The windows that the chunks add up to, oldest first. */
export function mergeChunks(chunks: readonly Chunk[]): Window[] {
  const windows = new Map<number, Window>();
  for (const chunk of chunks) {
    const [, format, ...rows] = JSON.parse(chunk.data) as [string, number, ...WindowRow[]];
    if (format > FORMAT) throw newerFormatError('A stored window', format, FORMAT);
    for (const [start, count, scoreSum, positive, neutral, negative, ...samples] of rows) {
      let window = windows.get(start);
      if (!window) {
        window = new Window(start);
        windows.set(start, window);
      }
      window.count += count;
      window.scoreSum += scoreSum;
      window.positive += positive;
      window.neutral += neutral;
      window.negative += negative;
      for (const [id, delay, text, scaled, label, author, source] of samples) {
        const score = scaled === null ? null : scaled / SCORE_SCALE;
        const sentiment = label === null ? null : SENTIMENTS[label];
        window.offer({ id, time: start + delay, text, score, sentiment, author: author ?? undefined, source });
      }
    }
  }
  return [...windows.values()].sort((a, b) => a.start - b.start);
}
