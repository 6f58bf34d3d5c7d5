import type { DateOrder } from '../../../core/wire/replays.ts';
import { clockOf, midnightOf } from './calendar.ts';
import { inEnglishForm } from './foreign-dates.ts';
import { findZone } from './zones.ts';

/** A date and time as written, before the day order and the zone are settled. */
export interface Stamp {
  /** The day's midnight under each order, NaN where the order does not fit. */
  days: Record<DateOrder, number>;
  clock: number | undefined;
  /** Empty if none is written. It has not been checked. */
  zone: string;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const MONTH = '(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\\.?';
const ORDINAL = '(\\d\\d?)(?:st|nd|rd|th|\\.)?';
const YEAR = "'?(\\d{4}|\\d\\d)(?!\\d)";

const CLOCK = /(?<!\d)(\d\d?):(\d\d)(?::(\d\d)(?:[.,:](\d{1,9}))?)?(?!\d)(?: ?([ap])\.?m\b\.?)?/i;
const HOUR_ONLY = /(?<= )(\d\d?)()()() ?([ap])\.?m\b\.?/i;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:[T _]?(\d\d)(\d\d)(\d\d)?(\.\d+)?)?(?!\d)/;
const DOTTED_CLOCK = /(?<=\d[ T])(\d\d?)[.-](\d\d)(?:[.-](\d\d))?(?![\d.])/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}\.?,? /i;
const FILLER = /^(?:[ ,·@|_]|- |at\b|[Tt](?= |$))+|(?:[ ,·@|_-]|\bat)+$/g;
const YEAR_FIRST = /^(\d{4})(?:[-/.年] ?)(\d\d?)(?:[-/.月] ?)(\d\d?)(?!\d)[日.]?/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)/;
const YEAR_MONTH_NAME = new RegExp(`^(\\d{4})[- /]${MONTH}[- /](\\d\\d?)(?!\\d)`, 'i');
const DAY_MONTH_NAME = new RegExp(`^${ORDINAL}[- /]?(?:of )?${MONTH},?[- /]?${YEAR}`, 'i');
const MONTH_NAME_DAY = new RegExp(`^${MONTH}[- /]${ORDINAL}(?:, ?|[- /])${YEAR}`, 'i');
const ZONE_BEFORE_YEAR = /^([a-z]{3,9} \d\d?) +(\S.*) (\d{4})$/i;
const LONGEST = 100;

function fullYear(digits: string): number {
  if (digits.length > 2) return +digits;
  return +digits + (+digits < 70 ? 2000 : 1900);
}

function certain(year: string, month: number, day: string): Stamp['days'] {
  const midnight = midnightOf(fullYear(year), month, +day);
  return { dmy: midnight, mdy: midnight, ymd: midnight };
}

function monthOf(name: string): number {
  const start = name.toLowerCase();
  return MONTHS.findIndex((month) => month.startsWith(start)) + 1;
}

const DATE_FORMS: Array<[RegExp, (parts: string[]) => Stamp['days']]> = [
  [YEAR_FIRST, ([, year, month, day]) => certain(year, +month, day)],
  [
    YEAR_LAST,
    ([, first, mark, second, third]) => ({
      dmy: midnightOf(fullYear(third), +second, +first),
      mdy: midnightOf(fullYear(third), +first, +second),
      ymd:
        mark === '-' && first.length + third.length === 4 ? midnightOf(fullYear(first), +second, +third) : Number.NaN,
    }),
  ],
  [YEAR_MONTH_NAME, ([, year, month, day]) => certain(year, monthOf(month), day)],
  [DAY_MONTH_NAME, ([, day, month, year]) => certain(year, monthOf(month), day)],
  [MONTH_NAME_DAY, ([, month, day, year]) => certain(year, monthOf(month), day)],
];

function readClock([, hours, minutes, seconds, fraction, half]: RegExpExecArray): number {
  let hour = +hours;
  if (half) hour = hour > 12 ? Number.NaN : (hour % 12) + (/p/i.test(half) ? 12 : 0);
  return clockOf(hour, +minutes, +(seconds ?? 0)) + +`${fraction ?? ''}000`.slice(0, 3);
}

/** A time of day by itself, as in a separate column. */
export function isClock(text: string): boolean {
  const parts = text.length <= 24 ? CLOCK.exec(text) : null;
  return parts?.index === 0 && !Number.isNaN(readClock(parts)) && !/[/,]|\d{5}/.test(text.slice(parts[0].length));
}

/** Some scrapers write a time as JSON into a CSV cell, and people shield one from spreadsheets with `'` or `="`. */
export function withoutQuotes(text: string): string {
  return text.length > LONGEST ? text.trim() : text.replace(/^[\s"'“”=\\]+|[\s"'“”\\]+$/g, '');
}

/** Reads every written form of a date that the reader knows. */
export function readStamp(written: string, order?: DateOrder, language?: string): Stamp | undefined {
  if (written.length > LONGEST) return undefined;
  const text = withoutQuotes(written);
  const english = language === undefined ? readEnglishStamp(text, order) : undefined;
  // What is left over is taken for a zone, and may as well be the word for "afternoon".
  if (english && (english.zone === '' || findZone(english.zone))) return english;
  return readEnglishStamp(inEnglishForm(text, language), order) ?? english;
}

function readEnglishStamp(written: string, order: DateOrder | undefined): Stamp | undefined {
  let text = written
    .replace(/\s+/g, ' ')
    .replace(COMPACT, (_, year, month, day, hour, minute, second = '00', fraction = '') =>
      hour ? `${year}-${month}-${day} ${hour}:${minute}:${second}${fraction}` : `${year}-${month}-${day}`,
    );
  if (!text.includes(':'))
    text = text.replace(DOTTED_CLOCK, (_, hour, minute, second = '00') => `${hour}:${minute}:${second}`);

  const clockParts = CLOCK.exec(text) ?? HOUR_ONLY.exec(text);
  const clock = clockParts ? readClock(clockParts) : undefined;
  if (Number.isNaN(clock)) return undefined;
  if (clockParts)
    text = `${text.slice(0, clockParts.index).trimEnd()} ${text.slice(clockParts.index + clockParts[0].length).trimStart()}`;
  text = text.replace(FILLER, '').replace(WEEKDAY, '').replace(ZONE_BEFORE_YEAR, '$1 $3 $2');
  // Only a year with dashes is taken for first without being told.
  if (order === 'ymd') text = text.replace(/^(\d\d)[/.](\d\d?)[/.](\d\d?)(?!\d)/, '$1-$2-$3');

  for (const [form, toDays] of DATE_FORMS) {
    const parts = form.exec(text);
    if (!parts) continue;
    const days = toDays(parts);
    if (Object.values(days).every(Number.isNaN)) return undefined;
    const zone = text.slice(parts[0].length).replace(FILLER, '');
    return { days, clock, zone: zone.replace(/^[[(](.*)[\])]$|\[.*\]$/, '$1') };
  }
  return undefined;
}
