import { DAY } from '../../../core/base/time.ts';
import { quote, type Warn } from '../table.ts';
import { readStamp } from '../time/stamp.ts';
import { TimeParser } from '../time/time-parser.ts';
import { findZone } from '../time/zones.ts';
import { type Column, namedAs } from './column.ts';
import { isAboutSomethingElse } from './names.ts';
import { shareOf } from './shapes.ts';

export interface TimeColumns {
  date: number;
  /** The time of day, where it has a column of its own. */
  clock?: number;
  zone?: number;
}

const TIME_WORD = /^(?:date|time|datetime|timestamp|created|posted|published|epoch|ts|when|day)$/;
const FIRST_TWEET = Date.UTC(2006, 2, 21);
const parser = new TimeParser();

function hasClock(column: Column): boolean {
  return column.values.some((value) => /^\d{9}|^\d{5}[.,]\d/.test(value) || Boolean(readStamp(value)?.clock));
}

function holdsTimes(column: Column): boolean {
  const readable = shareOf(column.values, (value) => typeof parser.parse(value) === 'number');
  return Math.max(readable, column.share('date')) >= 0.3;
}

/** Ids also look like epochs, so an unnamed number must at least fall in the age of social posts. */
export function holdsEpochs(column: Column): boolean {
  const isRecent = (time: number | string): boolean => +time > FIRST_TWEET && +time < Date.now() + 365 * DAY;
  const isEpoch = (value: string): boolean => /^(\d{10}(\.\d+)?|\d{13}|\d{16})$/.test(value);
  return column.fill > 0.9 && shareOf(column.values, (value) => isEpoch(value) && isRecent(parser.parse(value))) > 0.9;
}

/** Adds the columns that complete a date: its time of day and, as twint writes it, its zone. */
export function completeTime(date: Column, columns: readonly Column[]): TimeColumns {
  const own = columns.filter((column) => column !== date && !isAboutSomethingElse(column.name));
  const clocks = own.filter(
    (column) => column.fill >= 0.5 && !/duration|length/.test(column.key) && column.share('clock') >= 0.8,
  );
  const clock = clocks.find((column) => column.words.includes('time')) ?? clocks[0];
  // Without a clock column, a zone column is the author's profile setting.
  if (!clock) return { date: date.index };
  const zone = own.find(
    ({ key, values }) => /^(timezone|tz|zone|utcoffset)$/.test(key) && shareOf(values, (v) => !!findZone(v)) >= 0.8,
  );
  return { date: date.index, clock: hasClock(date) ? undefined : clock.index, zone: zone?.index };
}

export function chooseTime(columns: readonly Column[], warn: Warn): TimeColumns | undefined {
  const own = columns.filter((column) => !isAboutSomethingElse(column.name));
  const named = namedAs('time', own);
  const hinted = own.filter(({ words }) => words.some((word) => TIME_WORD.test(word)) && !words.includes('id'));
  const groups = [
    () => named.filter(holdsTimes),
    () => hinted.filter((column) => column.fill >= 0.5 && (column.share('date') >= 0.3 || holdsEpochs(column))),
    () => own.filter((column) => column.fill >= 0.5 && column.share('date') >= 0.6),
  ];
  for (const group of groups) {
    const found = group();
    const fullest = Math.max(...found.map((column) => column.fill));
    const candidates = found.filter((column) => column.fill >= fullest / 2);
    const date = candidates.find(hasClock) ?? candidates[0];
    if (date) return completeTime(date, columns);
  }
  const unreadable = named.find((column) => column.values.length > 0);
  if (unreadable) {
    const example = quote(unreadable.values[0]);
    warn(
      `The column ${quote(unreadable.name)} holds no dates that can be read, such as ${example}, so the posts have no times. Another can be named with --time-column.`,
    );
  }
  return undefined;
}
