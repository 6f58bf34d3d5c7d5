import type { Contribution, PostVerdict, Scorer, Target } from '../../core/ports/scorer.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import { type Span, Tokens } from '../../core/text/tokens.ts';

/** Each costs two more scores of the post. Those after them count toward every target. */
const MOST_TRIED = 8;
/** Of the range of scores, from -1 to 1. */
const SMALLEST_SWING = 0.5;
const scratch = new Tokens();

/**
 * For each target, the corrected phrases that are about it: those in whose place praise and blame would move the score
 * toward it apart. `text` has the phrases blanked.
 */
export function phrasesToward(
  scorer: Scorer,
  text: string,
  lang: string | undefined,
  phrases: Contribution[],
  targets: readonly Target[],
): Contribution[][] {
  const scoreWith = (word: string, { start }: Span): PostVerdict['toward'] => {
    const shift = (offset: number): number => (offset > start ? offset + word.length : offset);
    const moved = targets.map((target) => target.map((span) => ({ start: shift(span.start), end: shift(span.end) })));
    return scorer.score(tokenize(text.slice(0, start) + word + text.slice(start), scratch), lang, moved).toward;
  };
  const trials = phrases
    .slice(0, MOST_TRIED)
    .map((phrase) => [scoreWith(' great ', phrase), scoreWith(' awful ', phrase)]);
  return targets.map((target, at) =>
    phrases.filter((phrase, index) => {
      const [praised, blamed] = (trials[index] ?? []).map((toward) => toward?.[at]);
      if (!praised || !blamed || target.some(({ start, end }) => start < phrase.end && end > phrase.start)) return true;
      return Math.abs(praised.score - blamed.score) >= SMALLEST_SWING;
    }),
  );
}
