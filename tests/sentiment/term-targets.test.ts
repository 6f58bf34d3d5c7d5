import { describe, expect, test } from 'vitest';
import { tokenize } from '../../core/text/tokenize.ts';
import { tagTargets } from '../../sentiment/targets/tag-targets.ts';
import { TermTargets } from '../../sentiment/targets/term-targets.ts';

const targets = new TermTargets();

function found(findTarget, text) {
  const tokens = tokenize(text);
  return findTarget(tokens, 'en').map(({ start, end }) => tokens.text.slice(start, end));
}

describe('a typed term', () => {
  test.each([
    ['zentro', 'Zentro is late, @zentro!', ['Zentro', 'zentro']],
    ['zentro air', 'Air by Zentro, or ZENTRO AIR', ['ZENTRO AIR']],
    ['zentro air', 'Zentro has bad air', []],
    ['AC/DC', 'ac/dc and AC DC', ['ac/dc', 'AC DC']],
    ['AC/DC', 'I saw ACDC', ['ACDC']],
    ["guns n' roses", 'Guns N’ Roses live', ['Guns N’ Roses']],
    ["guns n' roses", 'at #GunsNRoses', ['GunsNRoses']],
    ['@user', 'A user wrote to @user', ['user']],
    ['#dexter', 'Dexter is back', ['Dexter']],
    ['and', 'Salt and pepper', ['and']],
    ['AND', 'Salt and pepper', ['and']],
    ['Portland OR', 'In Portland, OR today', ['Portland, OR']],
    ['Ann Lee (D-VA', 'Ann Lee (D-VA) spoke', ['Ann Lee (D-VA']],
    ['" Zentro', 'He said " Zentro won', ['Zentro']],
    ['zentro -malvix', 'Zentro again', []],
    ['from:ada', 'A note from: Ada', ['from: Ada']],
    ['M*A*S*H', 'I loved M*A*S*H', ['M*A*S*H']],
    ['https://zentro.example/a', 'See https://zentro.example/a now', ['https://zentro.example/a']],
    ['zentro', 'See https://zentro.example/a now', []],
    [':-)', 'Fine :-)', [':-)']],
    ['(', 'Nothing here', []],
    ['amazon prime day', 'Ready for #AmazonPrimeDay or #amazonprimeday', ['AmazonPrimeDay', 'amazonprimeday']],
    ['nba', 'The #NBAFinals2015', ['NBAFinals2015']],
    ['zentro', 'Ask @zentro_help', ['zentro_help']],
    ['art', 'A #party for Bart', []],
    ['cafe', 'Un café', ['café']],
    ['東京', '今日は #東京タワー へ', ['東京']],
    ['zentro OR malvix', 'Malvix beats Zentro', ['Malvix', 'Zentro']],
    ['zentro OR malvix', 'Zentro or Malvix? Malvix', ['Zentro or Malvix']],
    ['zentro NEAR/2 delay', 'A delay at Zentro', ['Zentro']],
    ['zentro NEAR/0 delay', 'A delay at Zentro', []],
    ['zen*', 'Zentro and Zenith', ['Zentro', 'Zenith']],
    ['*', 'Zentro again', []],
  ])('%s in "%s"', (term, text, expected) => {
    expect(found(targets.finderOf(term), text)).toEqual(expected);
  });

  test('may be longer than a query', () => {
    const term = 'very '.repeat(300).trim();
    expect(found(targets.finderOf(term), `It is ${term} long`)).toEqual([term]);
  });

  test('is still found after thousands of others', () => {
    const first = targets.finderOf('brand 0');
    for (let n = 0; n < 5000; n++) {
      expect(found(targets.finderOf(`brand ${n}`), `Brand ${n + 1} or Brand ${n}`)).toEqual([`Brand ${n}`]);
    }
    expect(found(first, 'Brand 4999, Brand 0')).toEqual(['Brand 0']);
  });
});

test("a tag's target follows its accents and the post's fields, and is never found loosely", () => {
  const finderFor = tagTargets({ query: '(from:ada cafe) OR malvix', accents: 'ignore' });
  expect(found(finderFor({ author: 'ada' }), 'Café at Malvix')).toEqual(['Café', 'Malvix']);
  expect(found(finderFor({ author: 'bo' }), 'Café at Malvix')).toEqual(['Malvix']);
  expect(found(finderFor({}), 'At #MalvixDay')).toEqual([]);
});
