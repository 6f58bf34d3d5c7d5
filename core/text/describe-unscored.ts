import { sumOf } from '../base/lists.ts';
import type { Unscored } from '../wire/unscored.ts';
import { languageName } from './language-name.ts';

const LANGUAGES_NAMED = 8;

/** Rounding never makes some into none, or most into all. */
export function describeShare(part: number, whole: number): string {
  const percent = Math.round((100 * part) / whole);
  if (percent === 0 && part > 0) return '<1%';
  return percent === 100 && part < whole ? '>99%' : `${percent}%`;
}

/** A sentence, or undefined if every post is scored. `which` names the posts, as in "the first 50 posts". */
export function describeUnscored(tally: Unscored, which: string): string | undefined {
  const { posts, unscored, nothingToScore } = tally;
  if (unscored === 0) return undefined;
  const named = tally.languages.slice(0, LANGUAGES_NAMED);
  const others = unscored - nothingToScore - sumOf(named, ({ count }) => count);
  const reasons = [
    ...named.map(({ lang, count }) => `${count} in ${languageName(lang)}`),
    others > 0 && `${others} in other languages`,
    nothingToScore > 0 && `${nothingToScore} with nothing to score`,
  ];
  const cause =
    named.length > 0 ? ` The model does not cover ${named.length > 1 ? 'these languages' : 'this language'}.` : '';
  return `Counted but not scored: ${describeShare(unscored, posts)} of ${which} (${reasons.filter(Boolean).join(', ')}).${cause}`;
}
