import { SCORE_SCALE, type Verdict } from '../core/ports/scorer.ts';

/** Stands in where an answer must have a score, and the text has none. */
export const UNSCORED: Verdict = { score: 0, label: 'neutral' };

export function roundScore(score: number): number {
  // Adding zero turns -0 into 0.
  return Math.round(score * SCORE_SCALE) / SCORE_SCALE + 0;
}

/** Labels a score by its sign, or as neutral when it is less than `neutralBand` from zero. */
export function verdictOf(unrounded: number, neutralBand: number): Verdict {
  const score = roundScore(unrounded);
  if (Math.abs(score) < neutralBand) return { score, label: 'neutral' };
  return { score, label: score > 0 ? 'positive' : 'negative' };
}
