import { expect, test } from 'vitest';
import { foldCopies } from '../../core/text/copies.ts';

const TEXT = 'The old bridge over the river was closed this morning after engineers found cracks in two pillars';
const fold = (...texts) => foldCopies(texts.map((text) => ({ text }))).map(({ copies }) => copies);

test.each([
  ['a repost', TEXT, `RT @ada: RT @bo.example: ${TEXT}`],
  ['a repost that is cut short', TEXT, `RT @ada: ${TEXT.slice(0, 75)}…`],
  ['another link, name and case', `@ada ${TEXT} https://t.example/1`, `@bo ${TEXT.toUpperCase()}! https://t.example/2`],
  ['an added hashtag', TEXT, `${TEXT} #news`],
  [
    'a text without spaces',
    '今朝、川にかかる古い橋が通行止めになりました',
    '【速報】今朝、川にかかる古い橋が通行止めになりました！',
  ],
  ['a short repost', 'so good', 'RT @ada: so good'],
])('folds %s', (_, a, b) => expect(fold(a, b)).toEqual([2]));

test.each([
  ['the same subject in other words', TEXT, 'Engineers found cracks, so the old bridge is closed this morning'],
  ['opposite opinions', 'I really love the new Zentro phone', 'I really hate the new Zentro phone'],
  ['a few words to different people', '@ada thank you', '@bo thank you'],
  ['different links', 'https://t.example/1', 'https://t.example/2'],
  ['texts that have expired', '', ''],
])('keeps apart %s', (_, a, b) => expect(fold(a, b)).toEqual([1, 1]));

test('keeps the first post of each group, in the given order', () => {
  const posts = ['tea', `RT @ada: ${TEXT}`, 'rain', TEXT, TEXT].map((text, id) => ({ id, text }));
  expect(foldCopies(posts).map(({ id, copies }) => [id, copies])).toEqual([
    [0, 1],
    [1, 3],
    [2, 1],
  ]);
});
