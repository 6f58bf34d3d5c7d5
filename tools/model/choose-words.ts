import { hashOfSpelling } from '../../core/text/tokens.ts';
import type { WordList } from '../../sentiment/default/vocabulary.ts';
import { Random } from './random.ts';
import { GLOVE_DIMENSIONS, type Resources, readWordList } from './resources.ts';
import type { WordCount } from './word-counts.ts';

const MIN_USES = 6;
const GLOVE_WORDS = 110_000;
/** How many careful uses the guess from a word's vector is worth. */
const GUESS_WEIGHT = 3;

export interface ChosenWords extends WordList {
  spellings: string[];
}

/** A logistic regression from a word's vector to how often it is capitalised, for words that tweets seldom use. */
function fitNameGuess(counts: WordCount[], { glove }: Resources): (word: string) => number {
  const weights = new Float64Array(GLOVE_DIMENSIONS + 1);
  const chanceOf = (vector: Float32Array): number =>
    1 / (1 + Math.exp(-vector.reduce((sum, value, at) => sum + value * weights[at], weights[GLOVE_DIMENSIONS])));
  const known = counts.filter(({ word, carefulUses }) => carefulUses >= 3 && glove.has(word));
  const random = new Random(1);
  for (let epoch = 1; epoch <= 10; epoch++) {
    for (const { word, carefulUses, capitalised } of random.shuffled(known)) {
      const vector = glove.get(word) as Float32Array;
      const step = ((Number(capitalised > carefulUses / 2) - chanceOf(vector)) * 0.03) / epoch;
      for (let at = 0; at < GLOVE_DIMENSIONS; at++) weights[at] += step * vector[at];
      weights[GLOVE_DIMENSIONS] += step;
    }
  }
  return (word) => (glove.has(word) ? chanceOf(glove.get(word) as Float32Array) : 0.4);
}

/** Picks the vocabulary, and tells names from other words by how people capitalise them. */
export function chooseWords(counts: WordCount[], resources: Resources): ChosenWords {
  const { glove, lexicons } = resources;
  const moodless = new Set(readWordList('moodless'));
  const neverNames = new Set([...readWordList('never-names'), ...lexicons[2].keys()]);
  const byWord = new Map(counts.map((count) => [count.word, count]));
  const guess = fitNameGuess(counts, resources);

  // Tweets give the rank, and the news and encyclopedia text behind the vectors fills in where they are thin.
  const frequency = new Map<string, number>();
  for (const { word, uses } of counts) if (uses >= (glove.has(word) ? 2 : MIN_USES)) frequency.set(word, uses);
  [...glove.keys()].slice(0, GLOVE_WORDS).forEach((word, rank) => {
    frequency.set(word, (frequency.get(word) ?? 0) + 200_000 / (rank + 10));
  });
  for (const word of [...lexicons.flatMap((lexicon) => [...lexicon.keys()]), ...moodless]) {
    frequency.set(word, (frequency.get(word) ?? 0) + 1);
  }

  function isName(word: string): boolean {
    if (moodless.has(word)) return true;
    if (neverNames.has(word)) return false;
    const { carefulUses = 0, capitalised = 0 } = byWord.get(word) ?? {};
    const share = (capitalised + GUESS_WEIGHT * guess(word)) / (carefulUses + GUESS_WEIGHT);
    return lexicons.some((lexicon) => lexicon.has(word)) ? share > 0.7 && carefulUses >= 10 : share > 0.45;
  }

  const seen = new Set<number>();
  const spellings = [...frequency]
    .sort((a, b) => b[1] - a[1])
    .map(([word]) => word)
    // Numbers share a row, and a stretched word is read as the word that it stretches.
    .filter((word) => /^[a-z][a-z\d]*$/.test(word) && !/(.)\1\1/.test(word))
    .filter((word) => !seen.has(hashOfSpelling(word)) && seen.add(hashOfSpelling(word)));
  return {
    spellings,
    hashes: Int32Array.from(spellings, hashOfSpelling),
    isName: Uint8Array.from(spellings, (word) => Number(isName(word))),
  };
}
