import { describe, expect, test } from 'vitest';
import { TagMatcher } from '../../core/query/matcher.ts';
import { tokenize } from '../../core/text/tokenize.ts';

function targetOf(query, text, { accents = 'exact', ...post } = {}) {
  const matcher = new TagMatcher([{ query, accents, sentiment: 'toward' }]);
  const tokens = tokenize(text);
  const matches = matcher.match(post, tokens);
  expect(matches).toEqual([0]);
  return matcher.targetsOf(post, matches)[0].map(({ start, end }) => tokens.text.slice(start, end));
}

describe('the target of a query', () => {
  test.each([
    ['zentro', 'Zentro is late, @zentro! #ZENTRO', ['Zentro', 'zentro', 'ZENTRO']],
    ['zen*', 'Zentro and Zenith', ['Zentro', 'Zenith']],
    ['"zentro air"', 'Zentro, or Zentro Air', ['Zentro Air']],
    ['malvix OR zentro', 'Zentro beats Malvix', ['Zentro', 'Malvix']],
    ['zentro OR "zentro air"', 'I fly Zentro Air', ['Zentro Air']],
    ['zentro AND delay', 'A delay at Zentro', ['Zentro']],
    ['delay zentro', 'A delay at Zentro', ['delay']],
    ['zentro NEAR/3 delay', 'A delay at Zentro', ['Zentro']],
    ['(zentro OR malvix) AND delay', 'A delay at Malvix', ['Malvix']],
    ['(zentro AND bags) OR (malvix AND delay)', 'A delay at Malvix and Zentro', ['Malvix']],
    ['-malvix zentro', 'Zentro again', ['Zentro']],
    ['from:ada zentro delay', 'A delay at Zentro', ['Zentro']],
    ['from:ada OR zentro', 'No name here', []],
    ['*', 'Zentro again', []],
    ['* -malvix', 'Zentro again', []],
    ['from:ada', 'Ada here', []],
    ['#listed', 'Not in the text', []],
    ['東京', '今日は東京へ行く', ['東京']],
    ['zentro', '𝐌𝐲 𝐙𝐞𝐧𝐭𝐫𝐨 is ﬁne, Zen\u00adtro!', ['𝐙𝐞𝐧𝐭𝐫𝐨', 'Zen\u00adtro']],
  ])('%s in "%s"', (query, text, expected) => {
    expect(targetOf(query, text, { author: 'ada', hashtags: ['listed'] })).toEqual(expected);
  });

  test('is found in the text as written when accents are ignored', () => {
    expect(targetOf('cafe', 'Œufs et bœuf au Café, voilà', { accents: 'ignore' })).toEqual(['Café']);
  });

  test("is empty for a tag that takes the post's score, and is not carried over from the last post", () => {
    const matcher = new TagMatcher([
      { query: 'zentro', accents: 'exact' },
      { query: 'malvix', accents: 'exact', sentiment: 'toward' },
    ]);
    const targetsIn = (text) => matcher.targetsOf({}, matcher.match({}, tokenize(text)));
    expect(targetsIn('Zentro or Malvix')).toEqual([[], [{ start: 10, end: 16 }]]);
    expect(targetsIn('Malvix')).toEqual([[{ start: 0, end: 6 }]]);
    expect(targetsIn('Zentro')).toBeUndefined();
  });
});
