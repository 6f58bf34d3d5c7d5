import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IntMap } from '../../../core/base/int-map.ts';
import { TRAIN_DEFAULTS } from '../../../core/settings/training-options.ts';
import { fitColumn } from '../../../sentiment/learn/features/columns.ts';
import { fitFeatures } from '../../../sentiment/learn/features/fit-features.ts';
import { datasetOf, noProgress } from '../../support/labelled.ts';

async function matrixOf(texts, options) {
  const data = await datasetOf(texts.map((text, index) => ({ text, sentiment: index % 2 })));
  return fitFeatures(data, data.usable, { ...TRAIN_DEFAULTS, ngrams: 1, ...options }, noProgress).matrix;
}

test.each([
  ['case, hashtags and links are folded', ['Tea #tea http://t.co/a', 'TEA http://t.co/b'], {}, 2],
  ['a mention is not the word', ['tea', '@tea'], {}, 2],
  ['forms of a word differ', ['generously running', 'generous runs'], {}, 4],
  ['stemming joins them', ['generously running', 'generous runs'], { stem: true }, 2],
  ['stop words go, but negations stay', ['the soup is not hot', "it isn't"], { stopWords: true }, 4],
  ['pairs include the first and last word', ['hot soup', 'hot soup'], { ngrams: 2 }, 5],
])('%s', async (_, texts, options, features) => {
  expect((await matrixOf(texts, options)).features).toBe(features);
});

test('the feature count keeps the n-grams of the most rows, and plain counts stay counts', async () => {
  const matrix = await matrixOf(['tea tea rare rare rare rare', 'tea odd'], { maxFeatures: 1, tfidf: false });
  expect([...matrix.values]).toEqual([2, 1]);
});

test('a column of numbers stays one despite a stray word', () => {
  expect(fitColumn('followers', [...'123456789', '1,204', '', 'n/a']).kind).toBe('number');
  expect(fitColumn('place', ['Oslo', 'oslo', '7'])).toMatchObject({ kind: 'category', values: ['oslo', '7'] });
});

test('IntMap counts as a Map does, as it grows', () => {
  const keys = [0, 0, ...fc.sample(fc.integer(), { seed: 1, numRuns: 20_000 })];
  const map = new IntMap();
  const expected = new Map();
  for (const key of keys) {
    map.add(key, 1);
    expected.set(key, (expected.get(key) ?? 0) + 1);
  }
  expect(keys.map((key) => map.get(key))).toEqual(keys.map((key) => expected.get(key)));
});
