import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { baseLanguage } from '../../core/text/language-codes.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import { detectLanguage } from '../../sentiment/language/detect.ts';
import { languageOf } from '../../sentiment/language/language-of.ts';
import { DETECTOR_PATH, WordEvidence } from '../../sentiment/language/word-evidence.ts';

const detect = (text, among?) => detectLanguage(tokenize(text), among);

test.each([
  ['en', 'omg cant wait 4 tonite lol'],
  ['en', 'Had tacos al pastor in San Luis Obispo today'],
  ['en', 'who knows ¯\\_(ツ)_/¯'],
  ['en', 'seriously ಠ_ಠ'],
  ['es', 'no me gusta nada el nuevo iPhone Pro Max'],
  ['es', 'Happy birthday! te quiero mucho amiga, que tengas un día precioso'],
  ['pt', 'nao aguento mais esse onibus'],
  ['fr', "j'en ai marre de ce train"],
  ['de', 'RT @ann: der Zug ist schon wieder zu spät #fail #worstdayever'],
  ['it', 'il treno è di nuovo in ritardo'],
  ['id', 'keretanya telat lagi, males banget'],
  ['tr', 'tren yine cok gec kaldi'],
  ['hi', 'yaar train phir se late hai'],
  ['hi', 'ट्रेन फिर से लेट है'],
  ['ar', 'القطار متأخر مرة أخرى'],
  ['fa', 'قطار دوباره دیر کرده است'],
  ['ru', 'новый Zentro Pro опять завис'],
  ['uk', 'потяг знову запізнюється'],
  ['zh', '火车又晚点了'],
  ['zh', '这是我の最爱，每天都要吃一碗才能安心睡觉'],
  ['ja', 'Zentro Pro Maxの電池が最悪'],
  ['ko', '기차가 또 늦네 ㅠㅠ'],
  ['th', 'รถไฟมาสายอีกแล้ว'],
  ['nl', 'de trein heeft alweer vertraging'],
  ['pl', 'pociąg znowu się spóźnia'],
  ['sv', 'tåget är försenat igen och jag fryser'],
  ['vi', 'tàu lại đến muộn rồi'],
  ['tl', 'late na naman ang tren ngayon'],
  ['el', 'το τρένο άργησε πάλι'],
  ['he', 'הרכבת שוב מאחרת'],
])('finds %s in "%s"', (lang, text) => expect(detect(text)).toBe(lang));

test.each(['', '👍', '@ann https://example.com', '12:30', ':D', '#tbt'])('"%s" is in no language', (text) =>
  expect(detect(text)).toBeUndefined(),
);

test.each([
  'ok',
  'meh',
  'lol',
  'mid',
  'big L',
  'Zentro',
  'ugh',
  'wow',
  'nah',
  'bad',
  'sad',
  'super',
  'yay',
  'trash',
  'hmm',
])('"%s" is not taken for another language than English', (text) => expect(detect(text) ?? 'en').toBe('en'));

test('a post that declares several languages is in the one that it is written in', () => {
  expect(detect('que dia lindo hoje, gente', ['en', 'pt-BR'])).toBe('pt');
  expect(detect('what a lovely day it is', ['ja', 'en'])).toBe('en');
  expect(detect('今日はいい天気', ['en', 'ja'])).toBe('ja');
  expect(detect('最高', ['en', 'ja'])).toBe('ja');
  expect(detect('👍', ['de-AT', 'en'])).toBe('de');
  expect(detect('поезд опять опаздывает', ['de', 'en'])).toBe('de');
});

test('one declared language is believed, unless its code names none', () => {
  const tokens = tokenize('der Zug ist schon wieder zu spät');
  expect([undefined, '', 'und', 'qme', 'pt-BR'].map((code) => languageOf(tokens, code))).toEqual([
    'de',
    'de',
    'de',
    'de',
    'pt',
  ]);
});

test.each([
  ['pt', ['pt', 'PT_br', 'por', 'Portuguese', 'Portuguese (Brazil)']],
  ['id', ['in', 'ind', 'Indonesian']],
  ['zh', ['zh-Hant-TW', 'zho', 'chi']],
  ['de', ['ger', 'deu', 'German']],
  ['enm', ['enm']],
  [undefined, ['', 'und', 'zxx', 'qht', 'unknown', 'NaN']],
])('%s is the language of %j', (lang, codes) => expect(codes.map(baseLanguage)).toEqual(codes.map(() => lang)));

test('any text and any codes get an answer, which does not depend on the text before', () => {
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: 'grapheme' }), fc.string());
  const property = fc.property(text, text, fc.array(fc.string({ maxLength: 5 })), (one, other, codes) => {
    const first = detect(one);
    detect(other, codes);
    expect(detect(one)).toBe(first);
  });
  fc.assert(property, { seed: 14, numRuns: 300 });
});

test("the detector's file is refused when cut short or newer", () => {
  const file = readFileSync(DETECTOR_PATH);
  for (const length of [0, 10, file.length - 1])
    expect(() => new WordEvidence(file.subarray(0, length))).toThrow(/damaged/);
  file.writeInt32LE(2, 4);
  expect(() => new WordEvidence(file)).toThrow(/format version 2/);
});
