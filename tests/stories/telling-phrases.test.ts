import { expect, test } from 'vitest';
import { tellingPhrases } from '../../stories/telling-phrases.ts';
import { postsAbout } from '../support/story-posts.ts';

const about = (name, words, score, gap = ' ') => postsAbout(name, 20, { words, score, gap });
const wordsOf = (ranked) => ranked.map(({ word }) => word).sort();

test("gives whole phrases, without filler, the tag's words or a post that is only repeated", () => {
  const viral = {
    ...postsAbout('bags', 1, { score: -1 })[0],
    text: 'RT @ada: the bridge over the river has collapsed',
  };
  const posts = [
    ...about('a', ['on hold', 'customer service', "why doesn't", 'delayed'], -1),
    ...about('b', ['#blessed', '😍', 'people'], 1),
    ...Array(500).fill(viral),
  ];
  const { negative, positive } = tellingPhrases(posts, 10, 'zentro delay*');
  expect(wordsOf(negative)).toEqual(['customer service', 'on hold']);
  expect(wordsOf(positive)).toEqual(['#blessed', '😍']);
});

test('finds words in a script without spaces', () => {
  const posts = [...about('a', ['遅延', 'キャンセル'], -1, ''), ...about('b', ['快適', 'ラウンジ'], 1, '')];
  expect(wordsOf(tellingPhrases(posts, 10).negative)).toEqual(['キャンセル', '遅延']);
});
