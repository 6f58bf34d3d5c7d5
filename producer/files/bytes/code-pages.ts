import { isUtf8 } from 'node:buffer';
import { LenientUtf8Decoder } from './lenient-utf8.ts';

const SIMPLIFIED =
  '的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于着下自之年过发后作里用道行所然家种事成方多经么去法学如都同现当没动面起看定天分还进好小部其些主样理心她本前开但因只从想实很太真吃买点评论内容间，。！？';
const TRADITIONAL = '這個們來為國說時會對於著過發後裡種經麼學現當沒動還進樣開從實買點評論內間';
const HANGUL =
  '이다는의에고하가을지한도서기로은리어사나아요시를자대그해수인있게일니정만스보들제라거주면것부내너무좋없안네데상우마적장전구말했잘습때여같할맛용글날짜';
const CHINESE = new RegExp(`[${SIMPLIFIED}${TRADITIONAL}]`, 'g');
const KANA = /[ぁ-んァ-ヶー、。]/g;

/**
 * Most bytes decode in most of these, so each is known by its language's commonest characters. They make up a good
 * share of real text, and hardly any of text in the wrong code page.
 */
const CODE_PAGES: Array<{ encoding: string; common: RegExp; leastShare: number }> = [
  { encoding: 'gbk', common: CHINESE, leastShare: 0.18 },
  { encoding: 'gb18030', common: CHINESE, leastShare: 0.18 },
  { encoding: 'big5', common: CHINESE, leastShare: 0.18 },
  { encoding: 'shift_jis', common: KANA, leastShare: 0.3 },
  { encoding: 'euc-jp', common: KANA, leastShare: 0.4 },
  { encoding: 'euc-kr', common: new RegExp(`[${HANGUL}]`, 'g'), leastShare: 0.35 },
  // A Western accent reads as a Cyrillic letter too, but stands among Latin ones.
  { encoding: 'windows-1251', common: /(?<=[Ѐ-џ])[оеаинтсрвлі]/g, leastShare: 0.42 },
];
const LEAST_COMMON = 4;
const SAMPLE_BYTES = 256 * 1024;

/** The code page that the start of a file is in, if it is not UTF-8 and one clearly fits. */
export async function detectCodePage(head: Buffer): Promise<string | undefined> {
  // No code page has a line feed inside a character.
  const lines = head.subarray(0, head.lastIndexOf('\n') + 1 || head.length);
  if (isUtf8(lines) && isUtf8(head.subarray(lines.length))) return undefined;
  const first = Math.max(
    0,
    head.findIndex((byte) => byte >= 0x80),
  );
  const bytes = head.subarray(first, first + SAMPLE_BYTES);
  const lenient = new LenientUtf8Decoder();
  lenient.write(bytes);
  if (lenient.strayBytes < bytes.filter((byte) => byte >= 0x80).length / 4) return undefined;

  const { default: iconv } = await import('iconv-lite');
  const fits = CODE_PAGES.flatMap(({ encoding, common, leastShare }) => {
    const text = iconv.getDecoder(encoding).write(bytes);
    const [foreign, broken, usual] = [/[^\0-\x7f]/g, /\ufffd/g, common].map((chars) => text.match(chars)?.length ?? 0);
    const isFit = usual >= Math.max(LEAST_COMMON, foreign * leastShare) && broken <= foreign / 200;
    return isFit ? [{ encoding, broken, worth: usual / foreign / leastShare }] : [];
  });
  return fits.sort((a, b) => a.broken - b.broken || b.worth - a.worth)[0]?.encoding;
}
