import type { WireMix } from '../../../core/wire/trends.ts';
import type { Span, Timeframe } from './range.ts';
import { overlaps } from './unknown.ts';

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
  /** The tag was not counted in full here, so `count` may be too low. */
  isPartial: boolean;
}

export interface Summary extends WireMix {
  /** Over the time that was counted in full. Null if there is none. */
  perSecond: number | null;
  /** Against the period before, as a fraction. Null if that period is empty, or either is not known in full. */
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
export function toPoints(
  windows: Windows,
  frame: Timeframe,
  smoothing: number,
  unknown: readonly Span[] = [],
): Point[] {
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
    const isPartial = unknown.some((span) => overlaps(span, windowOf(frame, index)));
    return { count: own.count, sentiment: own.scored > 0 ? sum / scored : null, scored, isPartial };
  });
}

export function windowOf({ from, width }: Timeframe, index: number): Span {
  return { from: from + index * width, to: from + (index + 1) * width };
}

function rateOf(windows: Windows, frame: Timeframe, history: Span, unknown: readonly Span[]): number | null {
  const ran = Math.max(Math.min(frame.to, history.to) - Math.max(frame.from, history.from), 0);
  let [posts, time] = [mergeMixes(within(windows, frame)).count, ran];
  const points = unknown.length > 0 ? toPoints(windows, frame, 1, unknown) : [];
  for (const [index, { count, isPartial }] of points.entries()) {
    if (!isPartial) continue;
    const { from, to } = windowOf(frame, index);
    posts -= count;
    time -= Math.max(Math.min(to, history.to) - Math.max(from, history.from), 0);
  }
  return time === 0 && ran > 0 ? null : posts / (Math.max(time, 5000) / 1000);
}

/** `history` runs from the stream's first post to its clock: time outside it is not silence. */
export function summarise(windows: Windows, frame: Timeframe, history: Span, unknown: readonly Span[] = []): Summary {
  const total = mergeMixes(within(windows, frame));
  const end = Math.min(frame.to, history.to);
  const length = frame.to - frame.from;
  const before = mergeMixes(within(windows, { from: frame.from - length, to: frame.from }));
  const isKnown = !unknown.some((span) => overlaps(span, { from: frame.from - length, to: frame.to }));
  const comparable =
    isKnown && history.from < frame.from - length + frame.width && before.count > 0 && end > frame.from;
  // The open window is not full yet, so the earlier period is scaled to the time that has passed.
  const expected = (before.count * (end - frame.from)) / length;
  const bothScored = total.avgSentiment !== null && before.avgSentiment !== null;
  return {
    ...total,
    perSecond: rateOf(windows, frame, history, unknown),
    countChange: comparable ? total.count / expected - 1 : null,
    sentimentChange: comparable && bothScored ? Number(total.avgSentiment) - Number(before.avgSentiment) : null,
  };
}
