import type { Matches } from '../../core/archive/matches.ts';
import { RowMask } from '../../core/archive/row-mask.ts';
import type { Tag } from '../../core/settings/settings.ts';
import { literal } from './columns.ts';

// What is known beside the files enters a query as constants that are looked up by file and row number. Unlike a
// join, that holds no table in memory and keeps the rows' order. Lists here are in the order of the query's files.

export function perFile(values: readonly number[]): string {
  return values.every((value) => value === values[0])
    ? `${values[0]}`
    : `([${values}]::INTEGER[])[file_index::INTEGER + 1]`;
}

/** 1 or 0. A file without a mask has the bit `otherwise` in every row. */
function bitSql(masks: ReadonlyArray<RowMask | undefined>, mostRows: number, otherwise: 0 | 1): string {
  const pieces = masks.includes(undefined) ? [(otherwise ? RowMask.all(mostRows) : new RowMask(mostRows)).bits] : [];
  let bytes = pieces[0]?.length ?? 0;
  const offsets = masks.map((mask) => {
    if (!mask) return 0;
    pieces.push(mask.bits);
    bytes += mask.bits.length;
    return 8 * (bytes - mask.bits.length);
  });
  const bits = `from_base64('${Buffer.concat(pieces).toString('base64')}')::BIT`;
  return `get_bit(${bits}, ${perFile(offsets)} + file_row_number::INTEGER)`;
}

interface Rows {
  segment: { rows: number };
  /** Undefined for all. */
  rows?: RowMask;
}

function mostRowsOf(files: readonly Rows[]): number {
  return files.reduce((most, { segment }) => Math.max(most, segment.rows), 0);
}

export function chosenRowsSql(files: readonly Rows[]): string {
  const masks = files.map(({ rows }) => rows);
  return masks.some(Boolean) ? `${bitSql(masks, mostRowsOf(files), 1)} = 1` : 'true';
}

function listsSql(lists: ReadonlyArray<readonly string[]>): string {
  return `from_json(${literal(JSON.stringify(lists))}, '[["VARCHAR"]]')`;
}

/** The column `tags` as it would be written today: less the ids that are out of date, and with those that it lacks. */
export function tagsSql(files: ReadonlyArray<Rows & { matches: Matches; tags?: readonly Tag[] }>): string {
  const lost = new Map([['[]', 1]]);
  const lostByFile: number[] = [];
  // Few rows differ in what they gain, so each names its list by number, and the number's bits make one mask each.
  const gained: string[][] = [[]];
  const longer = new Map<string, Map<number, number>>();
  const planes: Array<Array<RowMask | undefined>> = [];
  for (const [file, { segment, matches, tags = [] }] of files.entries()) {
    const { outdated, unlisted } = matches.compareListed(tags);
    const key = JSON.stringify(outdated.sort());
    if (!lost.has(key)) lost.set(key, lost.size + 1);
    lostByFile.push(lost.get(key) as number);
    const choices = new Uint32Array(unlisted.length > 0 ? segment.rows : 0);
    for (const { id, series } of unlisted) {
      const withId = longer.get(id) ?? new Map<number, number>();
      longer.set(id, withId);
      matches.forEachRow(series, (row) => {
        if (!withId.has(choices[row])) withId.set(choices[row], gained.push([...gained[choices[row]], id]) - 1);
        choices[row] = withId.get(choices[row]) as number;
      });
    }
    for (let row = 0; row < choices.length; row++) {
      for (let bit = 0; choices[row] >> bit > 0; bit++) {
        planes[bit] ??= files.map(() => undefined);
        planes[bit][file] ??= new RowMask(segment.rows);
        if ((choices[row] >> bit) & 1) planes[bit][file]?.add(row);
      }
    }
  }
  const outdated = `${listsSql([...lost.keys()].map((key) => JSON.parse(key)))}[${perFile(lostByFile)}]`;
  const kept = lost.size > 1 ? `list_filter(tags, lambda tag: NOT list_contains(${outdated}, tag))` : 'tags';
  if (planes.length === 0) return kept;
  const choice = planes.map((masks, bit) => `${2 ** bit} * ${bitSql(masks, mostRowsOf(files), 0)}`).join(' + ');
  return `list_concat(${kept}, ${listsSql(gained)}[1 + ${choice}])`;
}
