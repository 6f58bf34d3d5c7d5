import { TagpulseError } from '../../../core/base/errors.ts';
import { HOUR } from '../../../core/base/time.ts';
import type { DateOrder } from '../../../core/wire/replays.ts';
import { quote, type Warn } from '../table.ts';
import { fromSerial } from './calendar.ts';
import { readIsoForm, readTwitterForm, type ZoneResolver } from './common-forms.ts';
import { readStamp, withoutQuotes } from './stamp.ts';
import { abbreviationOffsets, findZone, type Zone } from './zones.ts';

export interface TimeOptions {
  timezone?: string;
  dateOrder?: DateOrder;
  /** Of the month names, where languages disagree on one. */
  language?: string;
  /** Read a number too small for epoch seconds as milliseconds, as Tagpulse's own format has them. */
  hasEpochMilliseconds?: boolean;
  warn?: Warn;
}

const NUMBER = /^(\d{1,19})(?:[.,](\d{1,20}))?(?:e\+?(\d\d?))?$/i;
const COMPACT_DATE = /^(?:19|20)\d\d[01]\d[0-3]\d(?:\d{6}|\d{4})?$/;
/** 1954 to 2119. */
const SERIAL_RANGE = [20_000, 80_000];

export function requireZone(name: string): Zone {
  const zone = findZone(name);
  if (zone) return zone;
  throw new TagpulseError('invalid_setting', `${quote(name)} is not a time zone, such as Europe/Berlin, UTC or +05:30`);
}

/** Seconds, milliseconds, microseconds or nanoseconds, told apart by their number of digits. */
function fromEpoch(whole: string, fraction: string): number {
  if (whole.length < 9) return Number.NaN;
  const millisecondDigits = whole.length + 3 - 3 * Math.floor((whole.length - 9) / 3);
  return whole.length % 3 === 2 ? Number.NaN : Number(`${whole}${fraction}000`.slice(0, millisecondDigits));
}

/** Turns a file's times into epoch milliseconds. It never uses the host's zone. */
export class TimeParser {
  readonly #options: TimeOptions;
  readonly #defaultZone: Zone | undefined;
  #rowZone: Zone | undefined;
  #lastName = '';
  #lastZone: Zone | undefined;

  constructor(options: TimeOptions = {}) {
    this.#options = options;
    this.#defaultZone = options.timezone === undefined ? undefined : requireZone(options.timezone);
  }

  /** Gives the reason if the text is no time. `rowZone` is the row's own zone cell, if the file has such a column. */
  parse(text: string, rowZone = ''): number | string {
    this.#rowZone = rowZone === '' ? undefined : findZone(rowZone);
    const time = text[3] === ' ' ? readTwitterForm(text, this.#resolve) : readIsoForm(text, this.#resolve);
    return Number.isNaN(time) ? this.#parseOtherForm(withoutQuotes(text)) : time;
  }

  #parseOtherForm(text: string): number | string {
    if (text === '') return 'the time is empty';
    const number = COMPACT_DATE.test(text) ? null : NUMBER.exec(text);
    const time = number ? this.#fromNumber(number) : this.#fromStamp(text);
    return typeof time === 'string' || !Number.isNaN(time) ? time : `${quote(text)} is not a date`;
  }

  #fromNumber([text, whole, fraction = '', exponent]: RegExpExecArray): number | string {
    if (exponent) {
      const digits = whole + fraction;
      if (digits.length < 8) return `a spreadsheet has rounded the time ${quote(text)}`;
      const point = whole.length + Number(exponent);
      return fromEpoch(digits.padEnd(point, '0').slice(0, point), digits.slice(point));
    }
    if (this.#options.hasEpochMilliseconds && whole.length !== 10 && whole.length < 15) return Number(whole);
    const isSerial = +whole >= SERIAL_RANGE[0] && +whole <= SERIAL_RANGE[1];
    return isSerial ? this.#resolve(fromSerial(Number(`${whole}.${fraction}`)), '') : fromEpoch(whole, fraction);
  }

  #fromStamp(text: string): number | string {
    const { dateOrder, language } = this.#options;
    const stamp = readStamp(text, dateOrder, language);
    if (!stamp) return Number.NaN;
    const days = dateOrder ? [stamp.days[dateOrder]] : Object.values(stamp.days).filter((day) => !Number.isNaN(day));
    if (Number.isNaN(days[0])) return `${quote(text)} is not a date in the order ${dateOrder} (see --date-order)`;
    if (days.some((day) => day !== days[0])) return `${quote(text)} could be day or month first (see --date-order)`;
    const time = this.#resolve(days[0] + (stamp.clock ?? 0), stamp.zone);
    return Number.isNaN(time) ? `the time zone in ${quote(text)} is unknown` : time;
  }

  readonly #resolve: ZoneResolver = (wallTime, name) => {
    const local = this.#rowZone ?? this.#defaultZone;
    if (name === '') return local ? wallTime - local(wallTime) : wallTime;
    if (name !== this.#lastName) {
      this.#lastName = name;
      this.#lastZone = this.#zoneNamed(name);
    }
    return this.#lastZone ? wallTime - this.#lastZone(wallTime) : Number.NaN;
  };

  /** An abbreviation that several zones share means the one nearest to the row's or the user's zone. */
  #zoneNamed(name: string): Zone | undefined {
    const offsets = abbreviationOffsets(name);
    if (!offsets || offsets.length === 1) return findZone(name);
    if (name !== 'PST' && !this.#rowZone && !this.#defaultZone) {
      const hours = offsets[0] / HOUR;
      this.#options.warn?.(
        `Several zones are called ${name}; it was read as UTC${hours > 0 ? '+' : ''}${hours}. For another, pass --timezone.`,
      );
    }
    return (wallTime) => {
      const local = (this.#rowZone ?? this.#defaultZone)?.(wallTime) ?? offsets[0];
      const distance = (offset: number): number => Math.abs(offset - local);
      const nearest = offsets.reduce((best, offset) => (distance(offset) < distance(best) ? offset : best));
      // Manila also writes PST, but nobody in Tokyo who reads an American file means that.
      return distance(nearest) <= (name === 'PST' ? 0 : HOUR) ? nearest : offsets[0];
    };
  }
}
