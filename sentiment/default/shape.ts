// tools/model/recipe/network.py trains with the same arithmetic.

import type { Verdict } from '../../core/ports/scorer.ts';
import { roundScore } from '../verdict.ts';

const TYPICAL_LONG_TWEET = 32;
const STRONGEST_FACES = 7;
/** A text that is as likely good as bad is called neutral, so any other label has a score of its sign. */
const SMALLEST_MOOD = 0.02;

/** Evidence adds up within a tweet's length and is averaged beyond it, so that length alone is no mood. */
export function sumScale(words: number): number {
  return (1 / Math.sqrt(Math.min(words, TYPICAL_LONG_TWEET) + 4)) * Math.min(1, TYPICAL_LONG_TWEET / words);
}

/**
 * Adds faces and exclamation marks to the logits (negative, neutral, positive). They bypass the network, so
 * a happy face can never lower a score, and an exclamation mark can only strengthen the mood that leads.
 */
export function addEmphasis(logits: Float32Array, mood: number, exclamations: number): void {
  if (mood !== 0) {
    const push = (STRONGEST_FACES * mood) / (Math.abs(mood) + 2.5);
    logits[push > 0 ? 2 : 0] += Math.abs(push);
    logits[push > 0 ? 0 : 2] -= Math.abs(push) / 4;
  }
  if (exclamations > 0) {
    const strength = 2 - 1 / exclamations;
    if (logits[2] > logits[0]) logits[2] += 0.8 * strength;
    else logits[0] += 0.5 * strength;
  }
}

/** The chance of positive less the chance of negative. */
export function scoreOfLogits(logits: Float32Array): number {
  const negative = Math.exp(logits[0] - logits[1]);
  const positive = Math.exp(logits[2] - logits[1]);
  return (positive - negative) / (negative + 1 + positive);
}

export function verdictOfLogits(logits: Float32Array): Verdict {
  const score = roundScore(scoreOfLogits(logits));
  const isNeutral = Math.abs(score) < SMALLEST_MOOD || (logits[1] >= logits[0] && logits[1] >= logits[2]);
  return { score, label: isNeutral ? 'neutral' : score > 0 ? 'positive' : 'negative' };
}
