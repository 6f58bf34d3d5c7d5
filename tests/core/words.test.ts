import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { TagMatcher } from '../../core/query/matcher.ts';
import { toPlainLetters, withoutAccents } from '../../core/text/letter-forms.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import { hashOfSpelling } from '../../core/text/tokens.ts';
import { matches } from '../support/matching.ts';

/** Each row is a query, the posts that it matches, and some that it must not. */
function itMatches(rows, accents = 'exact') {
  it.each(rows)('%s', (query, yes, no) => {
    expect([...yes, ...no].filter((post) => matches(query, post, accents))).toEqual(yes);
  });
}

const list = (words) => words.split(' ');
const EVERY_CHARACTER = Array.from({ length: 0xe1000 }, (_, code) => String.fromCodePoint(code));

describe('Korean', () => {
  itMatches([
    [
      '삼성',
      list(
        '삼성은 삼성이 삼성을 삼성의 삼성에서는 삼성으로부터도 삼성만이 삼성이랑은 삼성입니다 삼성이었다 삼성인데요 #삼성도 삼성ㅋㅋ ㅠㅠ삼성이',
      ),
      list('삼성동 삼성전자 삼성전자는 르노삼성 삼성가 삼성이재용'),
    ],
    [
      '커피',
      list('커피가 커피를 커피로 커피랑 커피예요 커피였어요 커피들은 커피보다는'),
      list('커피숍 커피과 커피나무'),
    ],
    ['서울', list('서울로 서울까지만'), list('서울역 서울대')],
    ['추천', list('추천합니다 추천해요 추천했어요 추천하고 추천드립니다'), list('추천서 비추천')],
    ['맛있', list('맛있어요 맛있다'), []],
    ['소비', ['소비가'], ['소비자']],
    ['제주', ['제주라서'], ['제주시에서']],
    ['한국', ['한국인데'], list('한국인 한국어')],
    ['사', ['사는'], list('사과 사랑 사고 사이')],
    ['iphone', list('iPhone은 iPhone을 IPHONE에서도 iPhone이랑'), list('iPhone케이스 iPhones는')],
    ['"삼성 배터리"', ['삼성의 배터리가'], ['삼성동 배터리']],
    ['@kim OR $AAPL', list('@kim님이 $AAPL은'), ['@kimchi는']],
    ['#삼성', ['#삼성'], ['#삼성은']],
  ]);
});

describe('letter forms', () => {
  itMatches([
    ['diyarbakır', list('DİYARBAKIR Diyarbakir di\u0307yarbakır'), []],
    ['ISPARTA', ["ısparta'da"], []],
    ['قهوة', list('قَهْوَة قهـــوة ﻗﻬﻮﺓ'), ['قهوتي']],
    ['علي', ['عَلِيّ'], ['على']],
    ['کیک', ['كيك'], []],
    ['كيك', ['کیک'], []],
    ['1403', list('۱۴۰۳ ١٤٠٣ １４０３'), []],
    ['שלום', ['שָׁלוֹם', 'שָׁלוֹם־רב'], ['שלם']],
    ['sale', list('ＳＡＬＥ 𝗦𝗔𝗟𝗘 𝓼𝓪𝓵𝓮 ˢᵃˡᵉ ꜱᴀʟᴇ ⓢⓐⓛⓔ 🆂🅰🅻🅴 🅢🅐🅛🅔 sale™ ⓒsale sale²'), ['𝗦𝗔𝗟𝗘𝗦']],
    ['𝗳𝗶𝗻𝗲', list('fine ﬁne'), []],
    ['#syn*', ['＃ｓｙｎｔｈ', { text: '', hashtags: ['Ｓｙｎｔｈ'] }], ['ｓｙｎｔｈ']],
    ['ガス', ['都市ｶﾞｽ'], ['ｶｽ']],
    ['カ', ['ｶｽ'], ['ｶﾞｽ']],
    ['日本', ['⽇本'], []],
    ['from:ılgaz', [{ text: '', author: 'ILGAZ' }], []],
    ['big NEAR/1 sale', ['𝗯𝗶𝗴 ket\u200btle 𝘀𝗮𝗹𝗲'], ['𝗯𝗶𝗴 a b 𝘀𝗮𝗹𝗲']],
    ['"good morning"', ['good\u200bmorning', 'good\u3164morning'], ['good\u00admorning']],
    ['-kettle', ['pot'], ['ket\u200btle']],
    ['@kim', ['hi\u2066@kim\u2069', '@\u200bkim'], []],
    ['❤️‍🔥', ['𝗵𝗼𝘁 ❤️‍🔥'], ['𝗵𝗼𝘁 ❤️🔥']],
    ['ـــ', [], ['a']],
  ]);

  it('sees through every invisible character', () => {
    const invisible = EVERY_CHARACTER.filter((char) => /\p{Default_Ignorable_Code_Point}/u.test(char));
    const matcher = new TagMatcher([{ query: 'kettle #tea 緑茶 삼성', accents: 'exact' }]);
    const blocks = (char) =>
      matcher.match({}, tokenize('ket|tle #|tea 緑|茶 삼성|은'.replaceAll('|', char))).length === 0;
    expect(invisible.length).toBeGreaterThan(4000);
    expect(invisible.filter(blocks)).toEqual([]);
  });

  it('leaves the hashes that stored models know', () => {
    const words = list('ılık قَهْوَة کیک 삼성은 café');
    expect([...tokenize(words.join(' ')).hashes.subarray(0, words.length)]).toEqual(words.map(hashOfSpelling));
  });
});

describe('ignoring accents', () => {
  itMatches(
    [
      ['cafe', list('café CAFÉ cafe\u0301 ｃａｆé'), ['cafés']],
      ['#café', ['#cafe', { text: '', hashtags: ['Cafè'] }], ['cafe']],
      ['ete*', ['Étés'], []],
      ['"viet nam" OR lodz OR oeuvre OR soren', ['Việt Nam', 'Łódź', 'œuvre', 'Søren'], []],
      ['καφες', ['καφές'], []],
      ['еще', ['ещё', 'еще\u0301'], []],
      ['мои OR іх', ['мои\u0301'], ['мой', 'їх']],
      ['احمد', ['أحمد'], []],
      ['かき OR ハン', ['かき é'], ['かぎ é', 'パン é']],
      ['कल OR ไม', ['कल é'], ['काल é', 'कुल é']],
      ['from:jose', [{ text: '', author: 'José' }], []],
    ],
    'ignore',
  );

  it('is decided for each tag', () => {
    const matcher = new TagMatcher(
      ['cafe', 'café', '-cafe'].flatMap((query) => ['exact', 'ignore'].map((accents) => ({ query, accents }))),
    );
    expect(['cafe', 'café', 'tea'].map((text) => matcher.match({}, tokenize(text)))).toEqual([
      [0, 1, 3],
      [1, 2, 3, 4],
      [4, 5],
    ]);
  });
});

describe('folding', () => {
  it('matches a word in any mix of its letters’ forms, and no other word', () => {
    const forms = new Map();
    for (const char of EVERY_CHARACTER.filter((each) => /(?![ªºℹⓂ])\p{L}/u.test(each))) {
      const plain = char.normalize('NFKC').toLowerCase();
      if (/^[a-z]$/.test(plain)) forms.set(plain, [...(forms.get(plain) ?? []), char]);
    }
    const letter = fc.constantFrom(...forms.keys());
    const written = (plain, extras) =>
      fc.tuple(fc.constantFrom(...forms.get(plain)), fc.constantFrom('', '', ...extras)).map((parts) => parts.join(''));
    const spellings = (extras) =>
      fc.array(letter, { minLength: 4, maxLength: 8 }).chain((letters) => {
        const word = fc.tuple(...letters.map((plain) => written(plain, extras))).map((parts) => parts.join(''));
        return fc.tuple(word, word, letter);
      });
    for (const [accents, extras] of [
      ['exact', ['\u00ad', '\u2060', '\ufe0f']],
      ['ignore', ['\u00ad', '\u0301', '\u0323\u0302']],
    ]) {
      const property = fc.property(spellings(extras), ([query, word, more]) => {
        expect(matches(query, `so ${word}, yes`, accents)).toBe(true);
        expect(matches(query, `so ${word}${more}, yes`, accents)).toBe(false);
      });
      fc.assert(property, { seed: 12, numRuns: 500 });
    }
  });

  it('is skipped only for a text that it would not change', () => {
    const piece = fc.constantFrom(
      ...list('a I ı é \u0301 ё й أ \u064e ی ｶ ﾞ ⓢ ⓐ ! 𝗦 삼 은 ㅋ 緑 ⽇ \u00ad ＿ ʼ ø'),
      ' ',
    );
    const text = fc.array(piece, { minLength: 1, maxLength: 6 }).map((pieces) => pieces.join(''));
    const property = fc.property(text, fc.constantFrom('exact', 'ignore'), (post, accents) => {
      const folded = accents === 'exact' ? toPlainLetters(post) : withoutAccents(toPlainLetters(post));
      fc.pre(/^[\p{L}\p{M}]/u.test(folded));
      expect(matches(`"${folded}"`, post, accents)).toBe(true);
    });
    fc.assert(property, { seed: 12, numRuns: 3000 });
  });
});

describe('handles, links and shortcodes', () => {
  itMatches([
    [
      '@kim',
      ['thanks @kim.', '@kim. Hi', '@kim...so', '@kim.Worst day', '@kim.why not', '@Kim.I left', '@kim-no.way'],
      list('@kim.lee_99 @kim.lee @Kim.Lee @kim.bsky.social @kim-lee.bsky.social @kim@mastodon.example'),
    ],
    ['@kim.lee_99', ['hi @Kim.Lee_99.', "@kim.lee_99's", '@kim.lee_99.Thanks'], ['@kim lee_99', '@kim.lee_99.art']],
    ['@ola@mastodon.example', ['hi @ola@mastodon.example.'], ['@ola', '@ola@other.example']],
    ['social', ['social media', '@kim. social'], list('@kim.bsky.social kim.bsky.social @a@mastodon.social')],
    ['kim.bsky.social', list('@kim.bsky.social kim.bsky.social'), ['@tim.bsky.social']],
    ['acme.com', ['see acme.com', '@acme.com'], ['acme.com/x']],
    ['@acme*', ['@acme.bsky.social'], []],
    [
      'acme',
      ['acme.in', 'acme.js/react', 'acme-like', 'me@acme.dev', 'acmeを見たbit.ly/x'],
      list('acme.in/4abc news.acme.co.jp/a... acme-shop.museum/x shop.example.xyz/acme acme.dev:8080/x acme.dev?ref=1'),
    ],
    ['пример', ['пример.вот'], ['пример.рф/путь']],
    ['late so', ['late.so bad', 'late.so?what'], []],
    ['great love', ['great.love it'], []],
    ['acme.in/news', ['see acme.in/news'], ['acme.in/other']],
    ['blobcat', ['blobcat: hi', 'pet:blobcat:yes', '::blobcat::'], ['hi :blobcat: there', ':wave::blobcat:']],
    [':blobcat:', ['hi :blobcat:'], ['blobcat']],
    ['30', ['at 10:30:45', '@5.30'], []],
  ]);
});

describe('old language codes', () => {
  const posts = (codes) => list(codes).map((lang) => ({ text: '', lang }));
  itMatches([
    ['lang:id', posts('id in in_ID'), posts('inh en-IN')],
    ['lang:iw', posts('he iw he-IL'), posts('yi')],
    ['lang:yi-US', posts('ji-US'), posts('ji')],
  ]);
});
