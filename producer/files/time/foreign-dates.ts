import { withEnglishMonth } from './month-names.ts';

const MORNING = '오전|上午|早上|凌晨|午前|ص|öö';
const HALF_OF_DAY = `(${MORNING}|오후|下午|晚上|中午|午後|م|ös)`;
const CLOCK = String.raw`(\d\d?:\d\d(?::\d\d)?)`;
const HALF_BEFORE = new RegExp(`${HALF_OF_DAY} ?${CLOCK}`, 'i');
const HALF_AFTER = new RegExp(`${CLOCK} ${HALF_OF_DAY}$`, 'i');
/** "Year", "at" and "o'clock", and weekdays in the languages that put them after the date. */
const SMALL_WORDS =
  /(?<![\p{L}\p{M}])(?:г\.|года|р\.|r\.|um|uhr|à|às|a las?|alle(?: ore)?|om|o|о|в|kl\.?|klo|pukul|saat|pazartesi|salı|çarşamba|perşembe|cuma|cumartesi|pazar|lúc|في|เวลา|น\.|\(?[월화수목금토일]요일\)?|\([월화수목금토일月火水木金土日]\)|[月火水木金土日]曜日|(?:星期|周)[一二三四五六日天])(?![\p{L}\p{M}])/giu;

/** The patterns for all languages are slow to compile, so a post with a stray number must not reach them. */
const DAY_AND_YEAR =
  /(?<!\d)(?:\d\d?\D{1,30}(?:19|2[05])\d\d|(?:19|2[05])\d\d\D{1,30}\d\d?|\d\d?[./-] ?\d\d?[./-] ?\d\d)(?!\d)/;

function withHalf(clock: string, half: string): string {
  return ` ${clock} ${new RegExp(MORNING, 'i').test(half) ? 'AM' : 'PM'}`;
}

/** Rewrites a date of another language in a form that the English patterns take. */
export function inEnglishForm(written: string, language: string | undefined): string {
  const plain = written
    .normalize('NFKC')
    .replace(/[\u200e\u200f\u061c]/g, '')
    .replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16));
  if (!DAY_AND_YEAR.test(plain)) return plain;
  const text = plain
    .replaceAll('،', ',')
    .replace(/^Reviewed in .* on /, '')
    .replace(/(\d{4}) ?[년年] ?(\d\d?) ?[월月] ?(\d\d?) ?[일日]/, '$1-$2-$3 ')
    .replace(/(?:ngày )?(\d\d?) (?:tháng|thg) (\d\d?)(?:,| năm)? (\d{4})/i, '$3-$2-$1')
    .replace(
      /(?<!\d)(\d\d?) ?[시時时点h] ?(\d\d)[분分]?(?: ?(\d\d)[초秒])?/,
      (_, hour, minute, second = '00') => `${hour}:${minute}:${second}`,
    )
    .replace(/(?<=\d )([ap])\. m\./, '$1m')
    .replace(HALF_BEFORE, (_, half, clock) => withHalf(clock, half))
    .replace(HALF_AFTER, (_, clock, half) => withHalf(clock, half));
  return withEnglishMonth(text, language).replace(SMALL_WORDS, ' ').trim();
}
