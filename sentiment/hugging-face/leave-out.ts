import type { Contribution } from '../../core/ports/scorer.ts';
import { roundScore } from '../verdict.ts';

/** Each span costs a run of the model, so the words of a longer text are left out several at a time. */
const MOST_SPANS = 32;
const EXPLAINED_LENGTH = 600;
const SMALLEST_WEIGHT = 0.03;
const HAS_MEANING = /[\p{L}\p{N}\p{Extended_Pictographic}\p{Regional_Indicator}]/u;
/** It also finds the words of scripts that have no spaces. */
const WORDS = new Intl.Segmenter('und', { granularity: 'word' });

type Span = Pick<Contribution, 'start' | 'end'>;

function spansOf(text: string): Span[] {
  const words = [...WORDS.segment(text)].filter(({ segment }) => HAS_MEANING.test(segment));
  const size = Math.ceil(words.length / MOST_SPANS);
  const spans: Span[] = [];
  for (let first = 0; first < words.length; first += size) {
    const last = words[Math.min(first + size, words.length) - 1];
    spans.push({ start: words[first].index, end: last.index + last.segment.length });
  }
  return spans;
}

/** Undoes the squashing near -1 and 1, where a sure model's score hardly shows that a strong word is gone. */
function stretch(score: number): number {
  return Math.atanh(0.9999 * score);
}

/** Some tokenizers make a token of each further space. */
export function closeGaps(text: string): string {
  return text.replace(/ {2,}/g, ' ').trim();
}

/** A span's weight is how far the score moves without it. Only the start of a long text is explained. */
export async function explainByLeavingOut(
  whole: string,
  scoresOf: (texts: string[]) => Promise<number[]>,
): Promise<Contribution[]> {
  const text = whole.slice(0, EXPLAINED_LENGTH).replace(/[\ud800-\udbff]$/, '');
  const spans = spansOf(text);
  const without = spans.map(({ start, end }) => text.slice(0, start) + text.slice(end));
  const [score, ...others] = await scoresOf([text, ...without].map(closeGaps));
  const scale = score === 0 ? 1 : score / stretch(score);
  // A text with no word left has no mood, whatever the model makes of it.
  const rests = spans.length === 1 ? [0] : others;
  return spans
    .map((span, at) => ({ ...span, weight: roundScore(scale * (stretch(score) - stretch(rests[at]))) }))
    .filter(({ weight }) => Math.abs(weight) >= SMALLEST_WEIGHT);
}
