import { sumOf } from '../core/base/lists.ts';
import type { StoryPost } from '../stories/story-post.ts';
import type { Difference } from './model.ts';

/** Normal quantiles. A step is the most extreme of dozens, so chance would often take it past the usual 95%. */
export const Z_95 = 1.959964;
export const Z_99_9 = 3.290527;
export const MIN_TEXTS = 5;
/** Averages are shown to this precision. */
const PRECISION = 0.01;

/** How far chance alone would move a period's figures. */
export interface Spread {
  countVariance: number;
  /** Of the average; null if there are too few texts. */
  standardError: number | null;
  /** Scored texts, with copies counted once. */
  texts: number;
}

/**
 * The sum of the squared sizes of all groups, from their sizes in a sample. That sum is the posts plus the ordered
 * pairs of copies, and a sample holds a pair with the square of the chance that it holds a post.
 */
function squaredSizes(sizes: readonly number[], sampledShare: number): number {
  return sumOf(sizes, (size) => size / sampledShare + (size * (size - 1)) / sampledShare ** 2);
}

/** A group of copies is one observation with the weight of its size, which gives Kish's effective sample size. */
export function spreadOf(copyGroups: readonly StoryPost[][], sampledShare = 1): Spread {
  const countVariance = squaredSizes(
    copyGroups.map(({ length }) => length),
    sampledShare,
  );
  const scored = copyGroups
    .map((group) => group.map(({ score }) => score).filter((score) => score !== null))
    .filter(({ length }) => length > 0);
  const texts = scored.length;
  if (texts < MIN_TEXTS) return { countVariance, standardError: null, texts };
  const means = scored.map((scores) => sumOf(scores, (score) => score) / scores.length);
  const mean = sumOf(means, (each) => each) / texts;
  const variance = sumOf(means, (each) => (each - mean) ** 2) / (texts - 1);
  const sizes = scored.map(({ length }) => length);
  const effectiveSize = (sumOf(sizes, (size) => size) / sampledShare) ** 2 / squaredSizes(sizes, sampledShare);
  return { countVariance, standardError: Math.sqrt(variance / effectiveSize), texts };
}

/** Student's quantile, by its expansion around the normal one. */
function studentQuantile(z: number, degrees: number): number {
  const terms = [
    z,
    (z ** 3 + z) / 4,
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96,
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384,
    (79 * z ** 9 + 776 * z ** 7 + 1482 * z ** 5 - 1920 * z ** 3 - 945 * z) / 92_160,
  ];
  return terms.reduceRight((sum, term) => term + sum / degrees);
}

export function marginOf({ standardError, texts }: Spread, z = Z_95): number | null {
  return standardError === null ? null : Math.max(PRECISION, studentQuantile(z, texts - 1) * standardError);
}

/** Texts are taken to arrive at random. The one extra post is a correction for small counts. */
export function countDifference(amount: number, now: Spread, before: Spread, z: number): Difference {
  const margin = Math.round(z * Math.sqrt(now.countVariance + before.countVariance) + 1);
  return { amount, margin, isClear: Math.abs(amount) > margin };
}

/** Judged as it is shown, so that +0.03 ± 0.03 is never called a change. */
export function moodDifference(amount: number, now: Spread, before: Spread, z: number): Difference | undefined {
  const [marginNow, marginBefore] = [marginOf(now, z), marginOf(before, z)];
  if (marginNow === null || marginBefore === null) return undefined;
  const margin = Math.hypot(marginNow, marginBefore);
  return { amount, margin, isClear: Math.round(Math.abs(amount) / PRECISION) > Math.round(margin / PRECISION) };
}
