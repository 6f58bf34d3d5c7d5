import { DAY } from '../../../core/base/time.ts';
import { quote, type Warn } from '../table.ts';
import { readStamp } from '../time/stamp.ts';
import { TimeParser } from '../time/time-parser.ts';
import { findZone } from '../time/zones.ts';
import { type Column, namedAs } from './column.ts';
import { POST, TIME } from './names.ts';
import { shareOf } from './shapes.ts';

export interface TimeColumns {
  date: number;
  /** The time of day, where it has a column of its own. */
  clock?: number;
  zone?: number;
  /** Has the time of the rows whose `date` is empty. */
  standIn?: number;
}

const FIRST_TWEET = Date.UTC(2006, 2, 21);
const FIRST_REVIEW = Date.UTC(1995, 0, 1);
const EPOCH = /^(?:\d{9,10}(?:\.\d+)?|\d{13}(?:\.0)?|\d{16})$/;
/** A spreadsheet's count of days, from 2009 to 2036. */
const SERIAL = /^4\d{4}(?:[.,]\d+)?$/;
/** A year with a day before it or a month after it, or an age. */
const LIKE_A_DATE =
  /^(?=.{6,40}$)\D*(?:\d\d?\D+(?:\d\d?\D+)?(?:19|20)\d\d(?!\d)|(?:19|20)\d\d\D{1,3}\d\d?\D)|^\w+ \w+ ago\b/;
const parser = new TimeParser();

function hasClock(column: Column): boolean {
  return column.values.some((value) => /^\d{9}|^\d{5}[.,]\d/.test(value) || Boolean(readStamp(value)?.clock));
}

function holdsTimes(column: Column): boolean {
  const readable = shareOf(column.values, (value) => typeof parser.parse(value) === 'number');
  return Math.max(readable, column.share('date')) >= 0.3;
}

/** Ids also look like epochs, so an unnamed number must at least fall in the age of social posts. */
export function holdsEpochs(column: Column, since: number = FIRST_TWEET): boolean {
  const isRecent = (time: number | string): boolean => +time > since && +time < Date.now() + 365 * DAY;
  return (
    column.fill > 0.9 && shareOf(column.values, (value) => EPOCH.test(value) && isRecent(parser.parse(value))) > 0.9
  );
}

/** Adds the columns that complete a date: its time of day and, as twint writes it, its zone. */
export function completeTime(date: Column, columns: readonly Column[]): TimeColumns {
  const own = columns.filter((column) => column !== date && column.isOwn);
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

/** NaN where a row has none. The order of day and month hardly matters to the comparisons below. */
function timesOf({ cells }: Column): number[] {
  return cells.map((cell) => {
    const days = Object.values(readStamp(cell)?.days ?? {}).filter((day) => !Number.isNaN(day));
    const time = parser.parse(cell);
    return typeof time === 'number' ? time : (days[0] ?? Number.NaN);
  });
}

/** Of the rows that have both times, the share in which `test` holds for the first one's lead over the second. */
function shareOfLeads(first: Column, second: Column, test: (lead: number) => boolean): number {
  const others = timesOf(second);
  const leads = timesOf(first).map((time, row) => time - others[row]);
  return shareOf(leads.filter(Number.isFinite), test);
}

function spanOf(column: Column): number {
  const times = timesOf(column).filter(Number.isFinite);
  return Math.max(...times) - Math.min(...times);
}

/** Whether the content shows that `rival` dates the posts, and `date`, for all its better name, something else. */
function beats(rival: Column, date: Column, kind: string | undefined): boolean {
  const isOfKind = ({ words }: Column): boolean => kind !== undefined && words.includes(kind);
  if (isOfKind(date)) return false;
  const isSameMoment = shareOfLeads(rival, date, (lead) => Math.abs(lead) < DAY) > 0.9;
  if (isOfKind(rival)) return !isSameMoment || hasClock(rival) || !hasClock(date);
  if (isSameMoment) return false;
  // A parent's time comes first, and is repeated for each of its answers.
  const isParents = date.distinct <= rival.distinct / 2 && shareOfLeads(rival, date, (lead) => lead > -DAY) === 1;
  // A scraper's own time comes last, and is about the same for all rows.
  const isScrapers =
    /^(?:timestamp|time|date|datetime|ts)$/.test(date.key) &&
    rival.says(kind ? /^(?:posted|pub|published|created?)$/ : /^(?:posted|pub|published|post|create|taken)$/) &&
    !(kind && rival.says(POST)) &&
    rival.uniqueness > 0.5 &&
    spanOf(date) <= Math.min(DAY, spanOf(rival) / 10) &&
    shareOfLeads(date, rival, (lead) => lead > -DAY) === 1;
  return isScrapers || (isParents && spanOf(rival) > DAY);
}

/** A time without a zone is on somebody's local clock, so an epoch of the same moment is better. */
function epochFor(time: TimeColumns, date: Column, own: readonly Column[]): Column | undefined {
  if (time.zone !== undefined || shareOf(date.values, (value) => readStamp(value)?.zone === '') < 0.5) return undefined;
  const epochs = own.filter(
    (column) =>
      column.fill >= date.fill &&
      !column.words.includes('id') &&
      holdsEpochs(column, FIRST_REVIEW) &&
      shareOfLeads(column, date, (lead) => Math.abs(lead) < 2 * DAY) > 0.9,
  );
  return epochs.find((column) => column.says(TIME) || column.says(/^(?:unix|utc)$/));
}

function warnOfNoTimes(columns: readonly Column[], warn: Warn): void {
  const looksDated = (column: Column): boolean => column.share('date') + column.shareMatching(LIKE_A_DATE) >= 0.5;
  const named = columns.filter((column) => column.fill > 0 && column.says(TIME) && !column.says(/^(?:zone|id)$/));
  const dated = columns.filter((column) => looksDated(column) || (named.includes(column) && holdsEpochs(column)));
  const own = [...dated, ...namedAs('time', columns), ...named].filter((column) => column.isOwn);
  const suspect = own.find((column) => column.fill > 0) ?? dated[0] ?? own[0];
  if (!suspect || suspect.cells.length === 0) return;
  const name = quote(suspect.name || `column ${suspect.index + 1}`);
  const cause = !suspect.isOwn
    ? 'seems to date something other than the posts'
    : suspect.fill === 0
      ? 'is empty'
      : `holds ${suspect.share('date') > 0.5 ? 'too few dates' : 'no dates that can be read'}, such as ${quote(suspect.values[0])}`;
  warn(`The column ${name} ${cause}, so the posts have no times. Another can be named with --time-column.`);
}

/** `kind` is what the rows are, such as `comment`, if that is known. */
export function chooseTime(columns: readonly Column[], kind: string | undefined, warn: Warn): TimeColumns | undefined {
  const own = columns.filter((column) => column.isOwn || (kind === 'reply' && column.words[0] === kind));
  const hinted = own
    .filter((column) => column.says(TIME) && !column.words.includes('id'))
    .sort((a, b) => a.depth - b.depth);
  const groups = [
    namedAs('time', own).filter(holdsTimes),
    hinted.filter(
      (column) =>
        column.fill >= 0.5 &&
        (column.share('date') >= 0.3 || holdsEpochs(column, FIRST_REVIEW) || column.shareMatching(SERIAL) > 0.9),
    ),
    own.filter((column) => column.fill >= 0.5 && column.share('date') >= 0.6),
  ];
  const found = groups.find((group) => group.length > 0) ?? [];
  const fullest = Math.max(...found.map((column) => column.fill));
  const candidates = found.filter((column) => column.fill >= fullest / 2);
  const byName = candidates.find(hasClock) ?? candidates[0];
  if (!byName) {
    const epochs = columns.findLast((column) => column.name === '' && holdsEpochs(column));
    if (epochs) {
      warn(
        `The numbers in column ${epochs.index + 1} were read as epoch times. If they are ids, pass --time-column none.`,
      );
    } else {
      warnOfNoTimes(columns, warn);
    }
    return epochs && { date: epochs.index };
  }

  const rivals = [...groups[0], ...groups[1]].filter((column) => column !== byName && column.fill >= byName.fill * 0.9);
  const better = rivals.filter((rival) => beats(rival, byName, kind));
  const date = better.find(hasClock) ?? better[0] ?? byName;
  const time = completeTime(date, columns);
  const epoch = epochFor(time, date, own);
  if (epoch) return { date: epoch.index };
  const standIn = [...groups[0], ...hinted].find((column) => column.standsInFor(date) && holdsTimes(column));
  return { ...time, standIn: standIn?.index };
}
