import { isClock, readStamp } from '../time/stamp.ts';
import { findZone } from '../time/zones.ts';

export type Shape =
  'empty' | 'number' | 'date' | 'clock' | 'label' | 'flag' | 'code' | 'link' | 'list' | 'word' | 'prose';

const MISSING = /^(?:|n\/?a|nan|nat|null|none|nil|undefined|<na>|\\n|-|#[a-z/0]+[!?]|#n\/a)$/i;
const PATTERNS: Array<[Shape, RegExp]> = [
  ['number', /^(?:'|=")?[-+]?\d+(?:[.,]\d+)*(?:e[-+]?\d+)?"?$/i],
  [
    'label',
    /^(?:__label__\S+|(?:(?:very|extremely)[ _])?(?:pos(?:itive)?|neg(?:ative)?|neu(?:tral)?)(?: emotion| sentiment)?|mixed|irrelevant|objective\S*)$/i,
  ],
  ['flag', /^(?:true|false)$/i],
  ['code', /^(?=.*\d)[\da-f]{8}[\da-f-]{0,56}$/i],
  ['link', /^(?:https?|at):\/\/\S+$/],
  ['list', /^(?:\[\s*(?:\]$|u?['"{].*['"}]|[[\d-][\d\s,.[\]-]*\]$)|\{\s*u?['"])/s],
];
/** Spares most posts the search for a date in every language. */
const MAY_BE_DATE = /^(?=(?:[^\d٠-٩۰-۹]*[\d٠-٩۰-۹]){3})(?!.*(?:[#!]|@\w|:\/\/))/s;
const STRUCTURED = new Set<Shape>(['number', 'date', 'clock', 'label', 'flag', 'code', 'list']);
const UNSPACED_SCRIPT = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]{5}/u;

/** How R, pandas, databases and spreadsheets write "no value". */
export function isMissing(trimmed: string): boolean {
  return trimmed.length < 10 && MISSING.test(trimmed);
}

function isDate(text: string): boolean {
  const stamp = MAY_BE_DATE.test(text) ? readStamp(text) : undefined;
  return stamp !== undefined && (stamp.zone === '' || findZone(stamp.zone) !== undefined);
}

export function shapeOf(cell: string): Shape {
  const text = cell.trim();
  if (isMissing(text)) return 'empty';
  if (/^\d+$/.test(text)) return 'number';
  if (isDate(text)) return 'date';
  if (isClock(text) && !/[a-z]{5}/i.test(text)) return 'clock';
  const matched = PATTERNS.find(([, pattern]) => pattern.test(text));
  return matched?.[0] ?? (/\s/.test(text) || UNSPACED_SCRIPT.test(text) ? 'prose' : 'word');
}

/** Whether a cell is clearly data, as opposed to a column's name or a piece of a sentence. */
export function isStructured(cell: string): boolean {
  return STRUCTURED.has(shapeOf(cell));
}

export function shareOf<T>(items: readonly T[], test: (item: T, index: number) => boolean): number {
  return items.length === 0 ? 0 : items.filter(test).length / items.length;
}

/** The commonest value; of equally common ones, the first. */
export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [0, 0])[0];
}
