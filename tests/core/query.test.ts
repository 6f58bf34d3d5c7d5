import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { TagMatcher } from '../../core/query/matcher.ts';
import { parseQuery } from '../../core/query/parse.ts';
import { QueryError } from '../../core/query/query-error.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import { matches } from '../support/matching.ts';

describe('matching', () => {
  it.each([
    [
      'netflix',
      ['I like NETFLIX.', '#Netflix', '@netflix hi', "Netflix's new", 'Netflix’s', 'Netflixで見る'],
      ['netflixed', 'my_netflix', '@netflix_uk'],
    ],
    [
      '#tea',
      ['#Tea!', 'a ＃tea', '#cake#tea', { text: 'x', hashtags: ['TEA'] }],
      ['tea', '#teatime', '#TeaTime', '@tea', 'a#tea'],
    ],
    ['@united', ['.@United why', "@united's app"], ['united', '@unitedair', 'me@united.com']],
    ['$AAPL', ['buy $aapl'], ['AAPL', '$AAPLX']],
    [
      'tea',
      ['tea http://a.co/x', 'teahttps://a.co'],
      ['http://a.co/tea', 'https://tea.example', 'www.tea.org', 'pic.twitter.com/tea', 'http://a.co/#tea'],
    ],
    [
      '"customer service"',
      ['Customer  service', 'customer\nservice', 'customer-service'],
      ['service customer', 'customer care service'],
    ],
    ['delay*', ['delay', 'DELAYED', '#delays'], ['dela', 'undelayed']],
    ['"so dela*"', ['so delayed'], ['delayed so']],
    ['é*', ['Été'], ['ete']],
    ['😡', ['monday😡😡'], ['😠']],
    ['❤', ['tram ❤️'], ['❤️‍🔥']],
    ['👍', ['👍🏽'], ['👎']],
    ['🇫🇷', ['🇩🇪🇫🇷'], ['🇨🇫🇷🇴']],
    ['a b OR c', ['b a', 'c'], ['a', 'b']],
    ['a AND (b OR c)', ['a c'], ['c']],
    ['a -b', ['a'], ['a b']],
    ['NOT (a OR b)', ['c', ''], ['b']],
    ['a or b', ['a or b'], ['a']],
    ['a NEAR/3 b', ['a b', 'b x x x a', "a, it's x x b"], ['a x x x x b', 'a']],
    ['a NEAR/1 a', ['a x a'], ['a']],
    ['(a OR "b c") NEAR/0 d', ['b c d', 'd a'], ['b d']],
    ['from:@Ada', [{ text: '', author: 'ADA' }], [{ text: 'ada', author: 'adam' }, 'ada']],
    [
      'lang:en',
      [
        { text: '', lang: 'en-GB' },
        { text: '', lang: 'EN' },
      ],
      [{ text: '', lang: 'eng' }, 'x'],
    ],
    ['is:retweet', [{ text: '', isRepost: true }], [{ text: '', isRepost: false }]],
    ['*', ['', 'x'], []],
    ['won', ['we won'], ["we won't"]],
    ["don't", ['DON’T'], ['don']],
    ['covid-19', ['COVID 19', 'covid-19'], ['covid']],
    ['c++', ['I write C++.'], ['vitamin c']],
    ['straße', ['STRASSE'], ['strase']],
    ['ΟΔΟΣ', ['οδος'], []],
    ['__proto__ OR #constructor', ['the __proto__', '#constructor'], ['toString']],
    ['#किताब', ['नई #किताब।'], ['#कित', '#किताबें']],
    ['#café', ['#cafe\u0301', '#CAFÉ'], ['#cafe']],
    ['#cafe\u0301', ['#café'], []],
    ['#緑茶', ['＃緑茶。'], ['#緑茶ラテ', '緑茶']],
    ['#ホット・ミルク', ['＃緑茶。 #ホット・ミルク'], ['#ホット']],
    ['#ホット', [], ['#ホット・ミルク']],
    ['緑茶', ['今日は緑茶です', '#緑茶ラテ'], ['緑。茶', '緑 茶']],
    ['ชาเขียว', ['ฉันชอบชาเขียวมาก'], ['ชาไทย']],
  ])('%s', (query, yes, no) => {
    expect([...yes, ...no].filter((post) => matches(query, post))).toEqual(yes);
  });

  it('agrees with a plain evaluation, for many queries at once', () => {
    const word = fc.constantFrom('a', 'b', 'ab', 'abc', 'c');
    const at = (words, wanted) => words.flatMap((found, index) => (found === wanted ? [index] : []));
    const { query } = fc.letrec((tie) => ({
      query: fc.oneof(
        { maxDepth: 3 },
        word.map((a) => [a, (words) => words.includes(a)]),
        word.map((a) => [`${a}*`, (words) => words.some((found) => found.startsWith(a))]),
        fc
          .tuple(word, word)
          .map(([a, b]) => [`"${a} ${b}"`, (words) => ` ${words.join(' ')} `.includes(` ${a} ${b} `)]),
        fc
          .tuple(word, word, fc.nat(2))
          .map(([a, b, gap]) => [
            `(${a} NEAR/${gap} ${b})`,
            (words) => at(words, a).some((i) => at(words, b).some((j) => i !== j && Math.abs(i - j) - 1 <= gap)),
          ]),
        tie('query').map(([text, test]) => [`-${text}`, (words) => !test(words)]),
        fc
          .tuple(tie('query'), tie('query'))
          .map(([a, b]) => [`(${a[0]} ${b[0]})`, (words) => a[1](words) && b[1](words)]),
        fc
          .tuple(tie('query'), tie('query'))
          .map(([a, b]) => [`(${a[0]} OR ${b[0]})`, (words) => a[1](words) || b[1](words)]),
      ),
    }));
    const property = fc.property(fc.array(query), fc.array(fc.array(word)), (queries, posts) => {
      const matcher = new TagMatcher(queries.map(([query]) => ({ query, accents: 'exact' })));
      for (const words of posts) {
        const expected = queries.flatMap(([, test], index) => (test(words) ? [index] : []));
        expect(matcher.match({}, tokenize(words.join(' ')))).toEqual(expected);
      }
    });
    fc.assert(property, { seed: 7, numRuns: 300 });
  });
});

describe('a bad query', () => {
  it.each([
    ['', 0, 'empty'],
    ['tea (a OR b', 4, 'never closed'],
    ['tea "a b', 4, 'never closed'],
    ['tea )', 4, 'closes nothing'],
    ['tea OR', 6, 'after "OR"'],
    ['AND tea', 0, 'before "AND"'],
    ['a ()', 3, 'before ")"'],
    ['a NEAR b', 2, 'NEAR/3'],
    ['a NEAR/2 lang:en', 2, 'NEAR joins'],
    ['te*a', 2, 'end a word'],
    ['a #', 2, 'no word'],
    ['a from:', 7, 'needs a name'],
    ['is:reply', 3, 'retweet'],
    ['has:media', 0, 'no field'],
    ['a https://b.example', 2, 'Links'],
    [`${'('.repeat(17)}a${')'.repeat(17)}`, 17, 'levels'],
    ['a '.repeat(101), 200, 'terms'],
    ['a'.repeat(1025), 1024, 'characters'],
  ])('%j is refused at %i', (query, position, words) => {
    expect(() => parseQuery(query)).toThrow(
      expect.objectContaining({ position, message: expect.stringContaining(words) }),
    );
  });

  it('is the only way that parsing any text can fail', () => {
    const syntax = fc.constantFrom(
      ...'( ) " - * OR AND NOT NEAR/2 from: # @ a 緑 😡 \u0301 \ud83d'.split(' '),
      ' ',
      ' ',
    );
    const text = fc
      .array(fc.oneof(syntax, syntax, fc.string({ unit: 'binary', maxLength: 2 })))
      .map((parts) => parts.join(''));
    const property = fc.property(text, text, (query, post) => {
      let result;
      try {
        result = matches(query, post);
      } catch (error) {
        result = error instanceof QueryError && error.position <= query.length ? false : error;
      }
      expect(result).toBeTypeOf('boolean');
    });
    fc.assert(property, { seed: 11, numRuns: 5000 });
  });
});
