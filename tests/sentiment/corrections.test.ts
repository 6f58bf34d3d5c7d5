import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { tokenize } from '../../core/text/tokenize.ts';
import { CorrectedScorer } from '../../sentiment/corrected-scorer.ts';

const MOODLESS = { name: 'test', covers: () => true, score: () => ({ score: 0, label: 'neutral' }), explain: () => [] };

/** The spans that a positive phrase marks in a text, each after its sign. */
function marks(phrase, text, lang = undefined) {
  const tokens = tokenize(text);
  const found = new CorrectedScorer(MOODLESS, [{ phrase, label: 'positive' }]).explain(tokens, lang);
  return found.map(({ start, end, weight }) => (weight > 0 ? '+' : '-') + tokens.text.slice(start, end)).join(' ');
}

test.each([
  ['神作', '这部电影是神作啊', '+神作'],
  ['神作', '#神作 来了', '+#神作'],
  ['神作', '#年度神作#', '+神作'],
  ['#神作', '真是神作', '+神作'],
  ['神作', '大神，作业写了吗 大神 作业', ''],
  ['iPhone神机', '新iPhone神机', '+iPhone神机'],
  ['ヤバい', 'これﾔﾊﾞいね', '+ﾔﾊﾞい'],
  ['ปัง', 'เพลงนี้ปังมาก', '+ปัง'],
  ['ปัง', 'ปังุ', ''],
  ['대박', '이거 대박이에요', '+대박이에요'],
  ['대박', '대박이다ㅋㅋㅋ', '+대박이다ㅋㅋㅋ'],
  ['대박', '대박ㅋㅋ 대박물관', '+대박ㅋㅋ'],
  ['인생 영화', '내 인생 영화입니다', '+인생 영화입니다'],
  ['أسطورة', 'هذا اسـطُوره', '+اسـطُوره'],
  ['buenísimo', 'BUENISIMO, #Buenísimo', '+BUENISIMO +#Buenísimo'],
  ['coup de cœur', '#CoupDeCoeur', '+#CoupDeCoeur'],
  ['iyi', 'İYİ', '+İYİ'],
  ['огонь', 'Это ОГОНЬ, огоньки', '+ОГОНЬ'],
  ['sick', 'so 𝐬𝐢𝐜𝐤', '+𝐬𝐢𝐜𝐤'],
])('%s in %s', (phrase, text, expected) => {
  expect(marks(phrase, text)).toBe(expected);
});

test.each([
  ['en', 'sick', "that isn't so sick", "-isn't so sick"],
  ['en', 'sick', 'no, sick', '+sick'],
  ['es', 'brutal', 'no es tan brutal', '-no es tan brutal'],
  ['pt', 'top', 'nao é muito top', '-nao é muito top'],
  ['pt', 'top', 'estou no top', '+top'],
  ['fr', 'ouf', "ce n'est pas très ouf", '-pas très ouf'],
  ['fr', 'kiffe', 'je kiffe pas', '-je kiffe pas'],
  ['fr', 'adore', "on n'adore plus", "-n'adore plus"],
  ['fr', 'ouf', 'ouf pas cher', '+ouf'],
  ['de', 'krass', 'das ist nicht so krass', '-nicht so krass'],
  ['de', 'feiere', 'ich feiere das nicht', '-ich feiere das nicht'],
  ['it', 'top', 'non è il top', '-non è il top'],
  ['en', 'top', 'nicht top, pas top, top değil', '+top +top +top'],
  ['ar', 'رهيب', 'الفيلم مش رهيب', '-مش رهيب'],
  ['ru', 'огонь', 'это не очень огонь', '-не очень огонь'],
  ['id', 'mantul', 'gak terlalu mantul', '-gak terlalu mantul'],
  ['tr', 'efsane', 'efsane değildi', '-efsane değildi'],
  ['zh', '神作', '这不是一部神作', '-不是一部神作'],
  ['zh', '推荐', '不得不推荐', '+推荐'],
  ['ja', '神', '神ではなかった', '-神ではなかった'],
  ['ja', '最高', '最高じゃないですか', '+最高'],
  ['ko', '대박', '대박은 아니에요', '-대박은 아니에요'],
  ['ko', '추천', '추천하지 않아요', '-추천하지 않아요'],
  ['ko', '좋아', '안 좋아요', '-안 좋아요'],
  ['th', 'ปัง', 'ไม่ค่อยปัง', '-ไม่ค่อยปัง'],
  ['hi', 'झकास', 'फिल्म झकास नहीं है', '-झकास नहीं'],
  [undefined, 'krass', 'nicht krass', '-nicht krass'],
])('in %s, %s in %s', (lang, phrase, text, expected) => {
  expect(marks(phrase, text, lang)).toBe(expected);
});

test('of phrases that differ in their accents, the one that is written counts', () => {
  const scorer = new CorrectedScorer(MOODLESS, [
    { phrase: 'avó', label: 'positive' },
    { phrase: 'avô', label: 'negative' },
  ]);
  expect(['Avó', 'avô'].map((text) => scorer.score(tokenize(text)).label)).toEqual(['positive', 'negative']);
});

test('the base scorer is told the language, with or without a phrase', () => {
  const base = { ...MOODLESS, score: vi.fn(MOODLESS.score), explain: vi.fn(MOODLESS.explain) };
  const scorer = new CorrectedScorer(base, [{ phrase: 'top', label: 'positive' }]);
  for (const text of ['dia top', 'dia'])
    for (const method of ['score', 'explain']) scorer[method](tokenize(text), 'pt');
  expect([...base.score.mock.calls, ...base.explain.mock.calls].map(([, lang]) => lang)).toEqual(Array(4).fill('pt'));
});

test('spans lie in the text, in order, and never overlap', () => {
  const pieces = [
    '神',
    '作',
    '不',
    'ない',
    '#',
    '@',
    ' ',
    ' ',
    '.',
    "'",
    '대박',
    'ㅋ',
    '안',
    '않',
    'not',
    'é',
    'ﾊ',
    'ﾞ',
    'ـ',
  ];
  const text = (maxLength) => fc.array(fc.constantFrom(...pieces), { maxLength }).map((list) => list.join(''));
  const corrections = fc.array(fc.record({ phrase: text(3), label: fc.constant('positive') }), { minLength: 3 });
  const property = fc.property(corrections, text(40), (list, written) => {
    const tokens = tokenize(written);
    const spans = new CorrectedScorer(MOODLESS, list).explain(tokens);
    for (const [at, { start, end }] of spans.entries()) {
      expect([start >= (spans[at - 1]?.end ?? 0), start < end, end <= tokens.text.length]).toEqual([true, true, true]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
