import { HOUR, MINUTE } from '../../../core/base/time.ts';
import { clockOf, midnightOf } from './calendar.ts';

// Nearly all rows have one of these two forms, so they are read by position. Each function gives NaN for
// anything unusual, and `readStamp` then decides.

function twoDigits(text: string, at: number): number {
  const tens = text.charCodeAt(at) - 0x30;
  const ones = text.charCodeAt(at + 1) - 0x30;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : Number.NaN;
}

function fourDigits(text: string, at: number): number {
  return twoDigits(text, at) * 100 + twoDigits(text, at + 2);
}

function clockAt(text: string, at: number): number {
  if (text[at + 2] !== ':' || text[at + 5] !== ':') return Number.NaN;
  return clockOf(twoDigits(text, at), twoDigits(text, at + 3), twoDigits(text, at + 6));
}

function threeLetters(text: string, at: number): number {
  const [first, second, third] = [text.charCodeAt(at), text.charCodeAt(at + 1), text.charCodeAt(at + 2)];
  return (first | second | third) < 0x80 ? (first << 14) | (second << 7) | third : -1;
}

const MONTHS = new Map(
  'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ').map((name, index) => [threeLetters(name, 0), index + 1]),
);

/** `+0100` or `+01:00`, filling the text from `at` to `end`. */
function offsetAt(text: string, at: number, end: number): number {
  const sign = text[at] === '+' ? 1 : text[at] === '-' ? -1 : Number.NaN;
  if (end - at !== (text[at + 3] === ':' ? 6 : 5)) return Number.NaN;
  const hours = twoDigits(text, at + 1);
  const minutes = twoDigits(text, end - 2);
  return hours <= 14 && minutes <= 59 ? sign * (hours * HOUR + minutes * MINUTE) : Number.NaN;
}

/** Gives UTC for a time on the clocks of the named zone, which may be empty, or NaN. */
export type ZoneResolver = (wallTime: number, zone: string) => number;

/** `2015-02-24T11:35:52.123Z`, `2015-02-24 11:35:52 -0800`, `2022-03-23 15:05:07 PDT`. */
export function readIsoForm(text: string, resolve: ZoneResolver): number {
  if (text[4] !== '-' || text[7] !== '-' || (text[10] !== 'T' && text[10] !== ' ')) return Number.NaN;
  let time = midnightOf(fourDigits(text, 0), twoDigits(text, 5), twoDigits(text, 8)) + clockAt(text, 11);
  if (Number.isNaN(time)) return time;
  let at = 19;
  if (text[at] === '.') {
    for (let worth = 100; ++at < text.length && text[at] >= '0' && text[at] <= '9'; worth = (worth / 10) | 0) {
      time += (text.charCodeAt(at) - 0x30) * worth;
    }
  }
  if (text[at] === ' ') at++;
  if (text[at] === 'Z' && at + 1 === text.length) return time;
  if (text[at] === '+' || text[at] === '-') return time - offsetAt(text, at, text.length);
  return resolve(time, text.slice(at));
}

/** `Wed Sep 04 13:51:55 +0000 2019`, `Mon Apr 06 22:19:45 PDT 2009`. */
export function readTwitterForm(text: string, resolve: ZoneResolver): number {
  const zoneEnd = text.length - 5;
  if (zoneEnd < 22 || text[3] !== ' ' || text[7] !== ' ' || text[19] !== ' ' || text[zoneEnd] !== ' ')
    return Number.NaN;
  const month = MONTHS.get(threeLetters(text, 4)) ?? Number.NaN;
  const time = midnightOf(fourDigits(text, zoneEnd + 1), month, twoDigits(text, 8)) + clockAt(text, 11);
  if (Number.isNaN(time)) return time;
  return text[20] === '+' || text[20] === '-'
    ? time - offsetAt(text, 20, zoneEnd)
    : resolve(time, text.slice(20, zoneEnd));
}
