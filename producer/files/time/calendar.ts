import { DAY, HOUR, MINUTE, SECOND } from '../../../core/base/time.ts';

const DAYS_IN_MONTH = [0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** Midnight UTC, or NaN if there is no such day. `Date.UTC` is slower and rolls 31 February over into March. */
export function midnightOf(year: number, month: number, day: number): number {
  if (!(year >= 1 && day >= 1 && day <= DAYS_IN_MONTH[month])) return Number.NaN;
  if (month === 2 && day === 29 && (year % 4 !== 0 || (year % 100 === 0 && year % 400 !== 0))) return Number.NaN;
  // Counting years from March puts the leap day last.
  const years = month > 2 ? year : year - 1;
  const dayOfYear = (((153 * ((month + 9) % 12) + 2) / 5) | 0) + day - 1;
  return (years * 365 + (years >> 2) - ((years / 100) | 0) + ((years / 400) | 0) + dayOfYear - 719_468) * DAY;
}

/** Milliseconds since midnight, or NaN. */
export function clockOf(hour: number, minute: number, second: number): number {
  return hour <= 23 && minute <= 59 && second <= 60 ? hour * HOUR + minute * MINUTE + second * SECOND : Number.NaN;
}

/** A spreadsheet's count of days, as a time without a zone. */
export function fromSerial(days: number, isFrom1904 = false): number {
  const time = (days - (isFrom1904 ? 24_107 : 25_569)) * DAY;
  // A serial is a rounded decimal, so a whole second often comes out a little short.
  const second = Math.round(time / SECOND) * SECOND;
  const decimals = String(days).split('.')[1]?.length ?? 0;
  return Math.abs(time - second) <= DAY / 10 ** decimals ? second : Math.round(time);
}
