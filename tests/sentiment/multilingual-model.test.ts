import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { tokenize } from '../../core/text/tokenize.ts';
import { loadScorer } from '../../sentiment/load-scorer.ts';

const scorer = await loadScorer();
const verdict = (text, lang?) => scorer.score(tokenize(text), lang);
const explain = (text) =>
  scorer.explain(tokenize(text)).map(({ start, end, weight }) => [text.slice(start, end), weight]);

// A complaint, a plain fact and praise.
const SENTENCES = {
  es: ['la sopa estaba horrible', 'el tren sale a las nueve', 'me encanta este parque'],
  pt: ['a sopa estava horrível', 'o trem sai às nove horas', 'adorei esse parque maravilhoso'],
  fr: ['la soupe était horrible', 'le train part à neuf heures', "j'adore ce parc magnifique"],
  de: ['die Suppe war schrecklich', 'der Zug fährt um neun Uhr ab', 'ich liebe diesen Park'],
  it: ['la zuppa faceva schifo', 'il treno parte alle nove', 'adoro questo parco bellissimo'],
  ar: ['الحساء كان سيئا جدا', 'يغادر القطار في الساعة التاسعة', 'أحب هذه الحديقة الجميلة'],
  ru: ['суп был ужасный', 'поезд отправляется в девять', 'обожаю этот прекрасный парк'],
  id: ['supnya buruk sekali, kecewa', 'kereta berangkat pukul sembilan', 'aku suka banget taman ini'],
  tr: ['çorba berbattı', 'tren saat dokuzda kalkıyor', 'bu park harika, çok seviyorum'],
  zh: ['这汤难喝死了', '火车九点出发', '我太喜欢这个公园了'],
  ja: ['スープがまずくて最悪だった', '電車は九時に出発します', 'この公園が大好き'],
  ko: ['수프가 정말 최악이었다', '기차는 아홉 시에 출발합니다', '이 공원 너무 좋아요'],
  th: ['ซุปแย่มาก', 'รถไฟออกเวลาเก้าโมง', 'ชอบสวนนี้มากเลย'],
  hi: ['सूप बहुत खराब था', 'ट्रेन नौ बजे निकलती है', 'यह पार्क बहुत सुंदर है'],
};

describe.each(Object.entries(SENTENCES))('%s', (lang, texts) => {
  test('has its three moods, declared or not', () => {
    expect(texts.map((text) => verdict(text, lang).label)).toEqual(['negative', 'neutral', 'positive']);
    expect(texts.map((text) => verdict(text))).toEqual(texts.map((text) => verdict(text, lang)));
  });

  test('is explained by a part of the text', () => {
    const [[span, weight]] = explain(texts[0]).sort((a, b) => a[1] - b[1]);
    expect(weight).toBeLessThan(-0.2);
    expect(span.length).toBeLessThan(texts[0].length);
  });

  test('is not moved by mentions and links', () => {
    expect(verdict(`RT @happy: ${texts[0]} https://example.com/great`, lang)).toEqual(verdict(texts[0], lang));
  });
});

test.each([
  ['es', 'no me gusta este parque'],
  ['fr', "ce parc n'est pas beau"],
  ['de', 'der Park ist nicht schön'],
  ['ru', 'мне не нравится этот парк'],
  ['id', 'tamannya tidak bagus'],
  ['zh', '我不喜欢这个公园'],
  ['ja', 'この公園は好きじゃない'],
])('negation turns praise in %s', (lang, text) => expect(verdict(text, lang).label).toBe('negative'));

test.each([
  ['pt', 'que dia horrivel', 'que dia horrível'],
  ['ar', 'جَمِيــل', 'جميل'],
  ['ru', 'СУП БЫЛ УЖАСНЫЙ', 'суп был ужасный'],
  ['es', 'compré un Samsung horrible', 'compré un Zyxqor horrible'],
  ['es', '#ServicioHorrible', 'servicio horrible'],
])('in %s, "%s" scores as "%s"', (lang, one, other) => expect(verdict(one, lang)).toEqual(verdict(other, lang)));

test('Russian brackets are faces, unless they close one', () => {
  const { score } = verdict('поезд в девять');
  expect(verdict('поезд в девять))').score).toBeGreaterThan(score + 0.2);
  expect(verdict('поезд в девять(').score).toBeLessThan(score - 0.2);
  expect(verdict('поезд (в девять)').score).toBe(score);
});

test('a post that wrongly declares English is read in its own language', () => {
  expect(verdict(SENTENCES.ja[0], 'en')).toEqual(verdict(SENTENCES.ja[0], 'ja'));
});

test('any text gets a score in range, and spans in order, whatever came before it', () => {
  const parts = fc.constantFrom(
    ...Object.values(SENTENCES).flat(),
    ...'#|_| |ß|ـ|𠮷|ㅠㅠㅠ|ーーー|。|(|\u200d'.split('|'),
  );
  const texts = fc.oneof(
    fc.array(parts, { maxLength: 12 }).map((some) => some.join('')),
    fc.string({ unit: 'binary' }),
  );
  const property = fc.property(texts, texts, (text, other) => {
    const first = verdict(text, 'ja');
    expect(Math.abs(first.score)).toBeLessThanOrEqual(1);
    const tokens = tokenize(other);
    const offsets = [0, ...scorer.explain(tokens, 'de').flatMap(({ start, end }) => [start, end]), tokens.text.length];
    expect(offsets).toEqual(offsets.toSorted((a, b) => a - b));
    expect(verdict(text, 'ja')).toEqual(first);
  });
  fc.assert(property, { seed: 14, numRuns: 300 });
});

test('the longest post is read to its end without fault', () => {
  expect(verdict('最悪'.repeat(30_000), 'ja').label).toBe('negative');
  expect(verdict('aß'.repeat(30_000), 'de').score).not.toBeNaN();
});
