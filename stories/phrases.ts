import { groupBy } from '../core/base/lists.ts';
import { type Corpus, NO_TERM } from './corpus.ts';

/** A phrase grows while this share of its term's uses go on alike. Characters must agree more, to end with the word. */
const WORDS_AGREEING = 0.3;
const GLYPHS_AGREEING = 0.6;
const MAX_WORDS = 4;
const MAX_GLYPHS = 16;
/** Filler that changes the meaning of what follows. */
const OPENER = /^(?:no|not|never|on|off|out|without|\w+n['’]?t|cannot|pas|sin|sem|não|nicht|keine?|не|tidak)$/i;

/** Some neighbouring places of one text. */
export interface Use {
  text: number;
  first: number;
  last: number;
}

/** For each of these terms, its first use in each of these texts. */
export function usesOf(corpus: Corpus, texts: Iterable<number>, terms: readonly number[]): Map<number, Use[]> {
  const uses = new Map(terms.map((term): [number, Use[]] => [term, []]));
  for (const text of texts) {
    for (let place = corpus.offsets[text]; place < corpus.offsets[text + 1]; place++) {
      const found = corpus.terms[place] === NO_TERM ? undefined : uses.get(corpus.terms[place]);
      if (found && found.at(-1)?.text !== text) found.push({ text, first: corpus.startOfTerm(place), last: place });
    }
  }
  return uses;
}

/** The uses with each key, the largest group first. */
export function commonest<Key>(uses: readonly Use[], keyOf: (use: Use) => Key | undefined): Use[][] {
  const groups = groupBy(uses, keyOf);
  groups.delete(undefined);
  return [...groups.values()].sort((a, b) => b.length - a.length);
}

/** Widens the uses of a term to the phrase in which it usually stands. Gives the uses of that phrase. */
function growPhrase(corpus: Corpus, uses: readonly Use[], minTexts: number): Use[] {
  const { units, joins } = corpus;
  const isGlyph = corpus.isGlyph(uses[0].last);
  let [current] = commonest(uses, ({ last }) => units[last]);
  const needed = Math.max(minTexts, current.length * (isGlyph ? GLYPHS_AGREEING : WORDS_AGREEING));
  const unitAt = (place: number, join: number): number | undefined =>
    joins[join] && !corpus.isDropped(place) ? units[place] : undefined;
  let phrase = current;
  while (lengthOf(current[0]) < (isGlyph ? MAX_GLYPHS : MAX_WORDS)) {
    const [left = []] = commonest(current, ({ first }) => unitAt(first - 1, first));
    const [right = []] = commonest(current, ({ last }) => unitAt(last + 1, last + 1));
    if (Math.max(left.length, right.length) < needed) break;
    const growsLeft = left.length > right.length;
    current = growsLeft
      ? left.map((use) => ({ ...use, first: use.first - 1 }))
      : right.map((use) => ({ ...use, last: use.last + 1 }));
    // Filler at an end stays out until a word beyond it joins too.
    const wider = current.map((use) => trimmed(corpus, use));
    if (lengthOf(wider[0]) > lengthOf(phrase[0])) phrase = wider;
    else if (isGlyph) break;
  }
  return phrase;
}

function lengthOf({ first, last }: Use): number {
  return last - first + 1;
}

function trimmed(corpus: Corpus, { text, first, last }: Use): Use {
  const use = { text, first, last };
  while (use.first < use.last && corpus.isFiller(use.last)) use.last--;
  while (use.first < use.last && corpus.isFiller(use.first) && !OPENER.test(corpus.written(text, use.first, use.first)))
    use.first++;
  return use;
}

/** The way in which most of the uses are written, in whole words. */
export function spell(corpus: Corpus, uses: readonly Use[]): string {
  const written = ({ text, first, last }: Use): string => corpus.written(text, first, last);
  const [[use]] = commonest(uses, written);
  return corpus.isGlyph(use.last)
    ? corpus.wholeWords(use.text, use.first, use.last)
    : written(use).replace(/\s+/g, ' ');
}

/** Grows each term in turn into a phrase that `minTexts` texts share, and passes over those that an earlier phrase holds. */
export function* phrasesOf(
  corpus: Corpus,
  uses: Map<number, Use[]>,
  minTexts: number,
): Generator<{ term: number; uses: Use[] }> {
  const said = new Set<number>();
  for (const [term, ofTerm] of uses) {
    if (said.has(term) || ofTerm.length === 0) continue;
    const phrase = growPhrase(corpus, ofTerm, minTexts);
    const terms = [...corpus.terms.subarray(phrase[0].first, phrase[0].last + 1)].filter((each) => each !== NO_TERM);
    const isRepeat = 2 * terms.filter((each) => said.has(each)).length > terms.length;
    for (const each of terms) said.add(each);
    if (!isRepeat) yield { term, uses: phrase };
  }
}
