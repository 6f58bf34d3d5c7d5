// The arithmetic that scoring and training share.

/** Each channel of a word's row holds these four numbers. */
export const Part = {
  /** The word's own evidence. */
  Own: 0,
  /** How the words before it change that evidence, from -1 to 1: this is what turns "not good". */
  Gain: 1,
  /** What it adds to the context of later words. */
  Write: 2,
  /** The share of the context that outlasts it. */
  Keep: 3,
} as const;
export const PARTS = 4;
export const MAX_KEEP = 0.93;

const TYPICAL_LONG_TWEET = 32;
const STRONGEST_FACES = 7;

/** Evidence adds up within a tweet's length and is averaged beyond it, so that length alone is no mood. */
export function sumScale(words: number): number {
  return (1 / Math.sqrt(Math.min(words, TYPICAL_LONG_TWEET) + 4)) * Math.min(1, TYPICAL_LONG_TWEET / words);
}

/**
 * Adds faces and exclamation marks to the logits (negative, neutral, positive) at `at`. They bypass the network, so
 * a happy face can never lower a score, and an exclamation mark can only strengthen the mood that leads.
 */
export function addEmphasis(logits: Float32Array, at: number, mood: number, exclamations: number): void {
  if (mood !== 0) {
    const push = (STRONGEST_FACES * mood) / (Math.abs(mood) + 2.5);
    logits[at + (push > 0 ? 2 : 0)] += Math.abs(push);
    logits[at + (push > 0 ? 0 : 2)] -= Math.abs(push) / 4;
  }
  if (exclamations > 0) {
    const strength = 2 - 1 / exclamations;
    if (logits[at + 2] > logits[at]) logits[at + 2] += 0.8 * strength;
    else logits[at] += 0.5 * strength;
  }
}

/** The chance of positive less the chance of negative. */
export function scoreOfLogits(logits: Float32Array, at: number): number {
  const top = Math.max(logits[at], logits[at + 1], logits[at + 2]);
  const negative = Math.exp(logits[at] - top);
  const positive = Math.exp(logits[at + 2] - top);
  return (positive - negative) / (negative + Math.exp(logits[at + 1] - top) + positive);
}
