import fc from 'fast-check';
import { expect, it } from 'vitest';
import { tokenize } from '../../core/text/tokenize.ts';
import { hashOfSpelling, TokenKind } from '../../core/text/tokens.ts';

function listed(text) {
  const tokens = tokenize(text);
  return Array.from({ length: tokens.count }, (_, index) => [
    tokens.kinds[index],
    tokens.spelling(index),
    tokens.hashes[index],
  ]);
}

it('tells words, tags, emoji, links and punctuation apart', () => {
  const { Word, Hashtag, Mention, Cashtag, Emoji, Clitic, Punctuation, Link } = TokenKind;
  expect(listed("@Ada isn’t Bo's #Tea!! $AB $5👍🏽http://a.co/b").map(([kind, spelling]) => [kind, spelling])).toEqual([
    [Mention, 'ada'],
    [Word, 'isnt'],
    [Word, 'bo'],
    [Clitic, 's'],
    [Hashtag, 'tea'],
    [Punctuation, '!!'],
    [Cashtag, 'ab'],
    [Punctuation, '$'],
    [Word, '5'],
    [Emoji, '👍'],
    [Link, 'http://a.co/b'],
  ]);
});

it('hashes every word as its plain folded spelling, whichever path read it', () => {
  const piece = fc.constantFrom(
    ..."a Z n't ’s ſ ß İ é e\u0301 \u200d \u00ad 緑 ・ # @ $ . : 👍 🏽 🇫 ℹ 𐐀 http://x ！".split(' '),
    ' ',
  );
  const text = fc.array(fc.oneof(piece, piece, fc.string({ unit: 'binary', maxLength: 1 })), { maxLength: 12 });
  const property = fc.property(text, (pieces) => {
    const words = listed(pieces.join('')).filter(([kind]) => kind <= TokenKind.Emoji);
    expect(words.filter(([, spelling, hash]) => hash !== hashOfSpelling(spelling))).toEqual([]);
  });
  fc.assert(property, { seed: 3, numRuns: 5000 });
});

it('reads composed and decomposed text alike', () => {
  const text = 'Crème brûlée #Việt 한국어 がぎ';
  expect(listed(text.normalize('NFD'))).toEqual(listed(text));
});
