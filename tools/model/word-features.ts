import { FIRST_WORD_ROW } from '../../sentiment/default/vocabulary.ts';
import { GLOVE_DIMENSIONS, type Resources } from './resources.ts';

/** For each of three word lists: how negative, and how positive. */
export const LEXICON_FEATURES = 6;
const HAS_VECTOR = LEXICON_FEATURES;
const IS_NEGATOR = HAS_VECTOR + 1;
const RARITY = IS_NEGATOR + 1;
const MARK = RARITY + 1;
const MARK_BITS = 3;
const VECTOR = MARK + MARK_BITS;
export const FEATURES = VECTOR + GLOVE_DIMENSIONS;

const VECTOR_LENGTH = 3.5;
const NEGATOR =
  /^(?:not|no|never|cannot|hardly|barely|without|neither|nor|(?:do|does|did|is|are|was|were|ca|wo|ai|could|would|should|has|have|had)nt)$/;
const ENDINGS: Array<[RegExp, string]> = [
  [/in$/, 'ing'],
  [/[sz]$/, ''],
  [/(?:es|ed|ing|ly|ness|est)$/, ''],
  [/(?:ed|ing|est)$/, 'e'],
  [/i(?:es|ed|est|ly)$/, 'y'],
  [/(.)\1(?:ed|ing|est)?$/, '$1'],
];

/** The value of the word, or failing that of the word without its ending. */
export function lookUp<T>(table: ReadonlyMap<string, T>, word: string): T | undefined {
  const stems = ENDINGS.map(([ending, replacement]) => word.replace(ending, replacement));
  return table.get([word, ...stems.filter((stem) => stem.length > 3)].find((form) => table.has(form)) ?? word);
}

/** What is known of each row before training. `words` are the spellings of the word rows, in order. */
export function wordFeatures(words: readonly string[], { glove, lexicons }: Resources): Float32Array {
  const features = new Float32Array((FIRST_WORD_ROW + words.length) * FEATURES);
  for (let row = 0; row < FIRST_WORD_ROW; row++) {
    for (let bit = 0; bit < MARK_BITS; bit++) features[row * FEATURES + MARK + bit] = ((row + 1) >> bit) & 1;
  }
  words.forEach((word, index) => {
    const row = features.subarray((FIRST_WORD_ROW + index) * FEATURES);
    lexicons.forEach((lexicon, list) => {
      const value = lexicon.get(word) ?? (lookUp(lexicon, word) ?? 0) * 0.6;
      row[2 * list + (value > 0 ? 1 : 0)] = 2 * Math.abs(value);
    });
    const isNegator = NEGATOR.test(word);
    row[IS_NEGATOR] = isNegator ? 2 : 0;
    row[RARITY] = Math.log10(Math.min(index, 10_000) + 1) / 4;
    const vector = isNegator && word.endsWith('nt') ? glove.get('not') : lookUp(glove, word);
    if (!vector) return;
    row[HAS_VECTOR] = 0.5;
    const scale = VECTOR_LENGTH / Math.hypot(...vector);
    row.set(
      vector.map((value) => value * scale),
      VECTOR,
    );
  });
  return features;
}
