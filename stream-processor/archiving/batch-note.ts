import { Matches } from '../../core/archive/matches.ts';
import { newerFormatError } from '../../core/base/errors.ts';
import { SCORE_SCALE, SENTIMENTS, type Verdict } from '../../core/ports/scorer.ts';

// Encoded, a note is a line of JSON, two bytes for each row's verdict, and the matches.
const FORMAT = 1;

/**
 * All that it takes to make a batch's rows again from the log. It holds the results of scoring and matching, not the
 * settings behind them, so the rows come out the same after the model or the release has changed.
 */
export interface BatchNote {
  /** Runs of lines that are rows, as four numbers each: partition, offset, first line and number of lines. */
  runs: number[];
  verdicts: number[];
  matches: Matches;
  /** Tells whether the log still holds the same posts in those places. */
  checksum: number;
}

export function withTime(checksum: number, time: number): number {
  return (Math.imul(checksum, 31) + time) | 0;
}

export function encodeVerdict(verdict: Verdict | undefined): number {
  if (!verdict) return 0;
  const label = verdict.label === 'negative' ? 0 : verdict.label === 'neutral' ? 1 : 2;
  return 1 + 3 * (Math.round(verdict.score * SCORE_SCALE) + SCORE_SCALE) + label;
}

export function decodeVerdict(code: number): Verdict | undefined {
  if (code === 0) return undefined;
  return { score: (Math.floor((code - 1) / 3) - SCORE_SCALE) / SCORE_SCALE, label: SENTIMENTS[(code - 1) % 3] };
}

export function encodeNote({ runs, verdicts, matches, checksum }: BatchNote): Buffer {
  const codes = Buffer.allocUnsafe(2 * verdicts.length);
  for (let row = 0; row < verdicts.length; row++) codes.writeUInt16LE(verdicts[row], 2 * row);
  const line = `${JSON.stringify({ format: FORMAT, rows: verdicts.length, checksum, runs })}\n`;
  return Buffer.concat([Buffer.from(line), codes, matches.encode()]);
}

export function decodeNote(note: Buffer): BatchNote {
  const start = note.indexOf('\n') + 1;
  const { format, rows, checksum, runs } = JSON.parse(note.toString('utf8', 0, start));
  if (format > FORMAT) throw newerFormatError('A batch that waits for the archive', format, FORMAT);
  const verdicts = Array.from({ length: rows }, (_, row) => note.readUInt16LE(start + 2 * row));
  return { runs, verdicts, checksum, matches: Matches.decode(note.subarray(start + 2 * rows)) };
}
