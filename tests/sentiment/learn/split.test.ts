import fc from 'fast-check';
import { expect, test } from 'vitest';
import { splitRows } from '../../../sentiment/learn/split.ts';
import { datasetOf, labelledRows } from '../../support/labelled.ts';

test('every row is in one part, and equal texts are in the same one, whatever their labels', async () => {
  const row = fc.record({
    word: fc.nat(15),
    form: fc.constantFrom('tram # http://t.co/a', 'TRAM  #  http://t.co/b'),
    sentiment: fc.constantFrom('positive', 'negative'),
  });
  const shares = fc.constantFrom([0.8, 0.2], [1, 1, 1, 1, 1]);
  const property = fc.asyncProperty(fc.array(row, { size: 'medium' }), shares, fc.nat(), async (drawn, parts, seed) => {
    const rows = drawn.map((each) => ({ ...each, text: each.form.replace('#', each.word) }));
    const data = await datasetOf([...rows, ...labelledRows(2, ['positive', 'negative'])]);
    const split = splitRows(data, parts, seed).map((part) => [...part]);
    expect(split.flat().sort((a, b) => a - b)).toEqual([...data.usable]);
    const words = split.flatMap((part) => [...new Set(part.flatMap((index) => rows[index]?.word ?? []))]);
    expect(new Set(words).size).toBe(words.length);
  });
  await fc.assert(property, { seed: 4 });
});

test('each part has its share of each class', async () => {
  const data = await datasetOf(labelledRows(500, ['negative', 'negative', 'negative', 'neutral', 'positive']));
  const [, held] = splitRows(data, [0.8, 0.2], 1);
  expect([0, 1, 2].map((label) => held.filter((row) => data.values[row] === label).length)).toEqual([60, 20, 20]);
});

test('the seed decides the split', async () => {
  const data = await datasetOf(labelledRows(100));
  expect(splitRows(data, [0.8, 0.2], 7)).toEqual(splitRows(data, [0.8, 0.2], 7));
  expect(splitRows(data, [0.8, 0.2], 7)).not.toEqual(splitRows(data, [0.8, 0.2], 8));
});
