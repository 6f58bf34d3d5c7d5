import type { WireMix } from '../../../core/wire/trends.ts';
import type { Span, Timeframe } from './range.ts';

/** An average of fewer scored posts is drawn as uncertain. */
export const FEW_POSTS = 5;

/** A tag's non-empty windows, by their start. */
export type Windows = ReadonlyMap<number, WireMix>;

export interface Point {
  count: number;
  /** Smoothed. Null where nothing was scored. */
  sentiment: number | null;
  /** The posts behind `sentiment`. */
  scored: number;
}

export interface Summary extends WireMix {
  perSecond: number;
  /** Against the period before, as a fraction. Null if that period is unknown or empty. */
  countChange: number | null;
  sentimentChange: number | null;
}

export function mergeMixes(mixes: Iterable<WireMix>): WireMix {
  const total = { count: 0, scored: 0, positive: 0, neutral: 0, negative: 0 };
  let sum = 0;
  for (const mix of mixes) {
    total.count += mix.count;
    total.scored += mix.scored;
    total.positive += mix.positive;
    total.neutral += mix.neutral;
    total.negative += mix.negative;
    sum += (mix.avgSentiment ?? 0) * mix.scored;
  }
  return { ...total, avgSentiment: total.scored > 0 ? sum / total.scored : null };
}

function* within(windows: Windows, { from, to }: Span): Generator<WireMix> {
  for (const [start, mix] of windows) if (start >= from && start < to) yield mix;
}

/** One point for each window of the timeframe. Smoothing reaches back `smoothing` windows, also before it. */
export function toPoints(windows: Windows, frame: Timeframe, smoothing: number): Point[] {
  const lead = smoothing - 1;
  const slots = Array.from({ length: lead + frame.points }, () => ({ count: 0, scored: 0, sum: 0 }));
  for (const [start, mix] of windows) {
    const slot = slots[Math.floor((start - frame.from) / frame.width) + lead];
    if (!slot) continue;
    slot.count += mix.count;
    slot.scored += mix.scored;
    slot.sum += (mix.avgSentiment ?? 0) * mix.scored;
  }
  return slots.slice(lead).map((own, index) => {
    let [scored, sum] = [0, 0];
    for (let at = index; at <= index + lead; at++) {
      scored += slots[at].scored;
      sum += slots[at].sum;
    }
    return { count: own.count, sentiment: own.scored > 0 ? sum / scored : null, scored };
  });
}

/** `history` runs from the stream's first post to its clock: time outside it is not silence. */
export function summarise(windows: Windows, frame: Timeframe, history: Span): Summary {
  const total = mergeMixes(within(windows, frame));
  const end = Math.min(frame.to, history.to);
  const seconds = Math.max(end - Math.max(frame.from, history.from), 5000) / 1000;
  const length = frame.to - frame.from;
  const before = mergeMixes(within(windows, { from: frame.from - length, to: frame.from }));
  const comparable = history.from < frame.from - length + frame.width && before.count > 0 && end > frame.from;
  // The open window is not full yet, so the earlier period is scaled to the time that has passed.
  const expected = (before.count * (end - frame.from)) / length;
  const bothScored = total.avgSentiment !== null && before.avgSentiment !== null;
  return {
    ...total,
    perSecond: total.count / seconds,
    countChange: comparable ? total.count / expected - 1 : null,
    sentimentChange: comparable && bothScored ? Number(total.avgSentiment) - Number(before.avgSentiment) : null,
  };
}
