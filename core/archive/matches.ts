import { gunzipSync, gzipSync } from 'node:zlib';
import { newerFormatError } from '../base/errors.ts';
import type { Tag } from '../settings/settings.ts';

// Encoded, it is gzip of a line of JSON and then each series' rows. Rows are runs: pairs of variable-length
// numbers that say how many rows to skip and how many to take. Later releases may add fields to the line.
const FORMAT = 1;

interface Header {
  format: number;
  /** Pairs of a series and the length of its runs in bytes. */
  series: Array<[number, number]>;
  listed: Array<[string, number]>;
}

function encodeRuns(rows: readonly number[]): Buffer {
  const bytes: number[] = [];
  const put = (value: number): void => {
    let rest = value;
    for (; rest > 0x7f; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
    bytes.push(rest);
  };
  for (let at = 0, end = 0; at < rows.length; ) {
    const start = rows[at];
    put(start - end);
    for (end = start; rows[at] === end; at++) end++;
    put(end - start);
  }
  return Buffer.from(bytes);
}

/** Gathers matches, in rising order of rows for each series. */
export class MatchesBuilder {
  readonly #rows = new Map<number, number[]>();

  /**
   * From a `tags` column of format 1, given as each id's rows. An id stands for its tag's series only if the tag
   * already had that at `tagVersion`. Any other is kept as out of date, under the series 0 that no tag has.
   */
  static fromListed(rowsById: ReadonlyMap<string, number[]>, tags: readonly Tag[], tagVersion: number): Matches {
    const matches = new Matches();
    const seriesById = new Map(tags.filter(({ series }) => series <= tagVersion).map(({ id, series }) => [id, series]));
    for (const [id, rows] of rowsById) {
      const series = seriesById.get(id);
      matches.listed.set(id, series ?? 0);
      if (series) matches.runs.set(series, [encodeRuns(rows)]);
    }
    return matches;
  }

  add(series: number, row: number): void {
    if (!this.#rows.get(series)?.push(row)) this.#rows.set(series, [row]);
  }

  /** `idOf` gives the id under which the segment's `tags` column shows a series, if it does. */
  build(idOf: (series: number) => string | undefined = () => undefined): Matches {
    const matches = new Matches();
    for (const [series, rows] of this.#rows) {
      matches.runs.set(series, [encodeRuns(rows)]);
      const id = idOf(series);
      if (id !== undefined) matches.listed.set(id, series);
    }
    return matches;
  }
}

/** Which rows of a segment match which series. It lives beside the segment, so a new tag rewrites nothing. */
export class Matches {
  /** A backfill in pieces gives a series several lists, each of later rows than the one before. */
  readonly runs = new Map<number, Buffer[]>();
  /** The ids in the segment's `tags` column, each with the series that it stood for when the file was written. */
  readonly listed = new Map<string, number>();

  static decode(encoded: Buffer): Matches {
    const bytes = gunzipSync(encoded);
    let at = bytes.indexOf('\n') + 1;
    const { format, series, listed } = JSON.parse(bytes.toString('utf8', 0, at)) as Header;
    if (format > FORMAT) throw newerFormatError("A list of a segment's matches", format, FORMAT);
    const matches = new Matches();
    for (const [number, length] of series) {
      matches.#append(number, bytes.subarray(at, at + length));
      at += length;
    }
    for (const [id, number] of listed) matches.listed.set(id, number);
    return matches;
  }

  static union(all: readonly Matches[]): Matches {
    if (all.length === 1) return all[0];
    const union = new Matches();
    for (const { runs, listed } of all) {
      for (const [series, lists] of runs) for (const list of lists) union.#append(series, list);
      for (const [id, series] of listed) union.listed.set(id, series);
    }
    return union;
  }

  get isEmpty(): boolean {
    return this.runs.size + this.listed.size === 0;
  }

  get bytes(): number {
    return [...this.runs.values()].flat().reduce((sum, list) => sum + list.length + 200, 200);
  }

  /** How the `tags` column differs from what these tags would put in it. */
  compareListed(tags: readonly Tag[]): { outdated: string[]; unlisted: Tag[] } {
    const current = new Map(tags.map(({ id, series }) => [id, series]));
    return {
      outdated: [...this.listed].filter(([id, series]) => current.get(id) !== series).map(([id]) => id),
      unlisted: tags.filter(({ id, series }) => this.runs.has(series) && this.listed.get(id) !== series),
    };
  }

  /** In rising order, each once, even where a later list repeats an earlier one. */
  forEachRow(series: number, visit: (row: number) => void): void {
    let last = -1;
    for (const list of this.runs.get(series) ?? []) {
      let at = 0;
      const take = (): number => {
        let value = 0;
        for (let shift = 0; ; shift += 7) {
          const byte = list[at++];
          value |= (byte & 0x7f) << shift;
          if (!(byte > 0x7f)) return value;
        }
      };
      for (let row = 0; at < list.length; ) {
        row += take();
        for (const end = row + take(); row < end; row++) {
          if (row > last) visit(row);
          last = Math.max(last, row);
        }
      }
    }
  }

  encode(): Buffer {
    const lists = [...this.runs].flatMap(([series, runs]) => runs.map((list) => ({ series, list })));
    const header: Header = {
      format: FORMAT,
      series: lists.map(({ series, list }) => [series, list.length]),
      listed: [...this.listed],
    };
    const line = Buffer.from(`${JSON.stringify(header)}\n`);
    return gzipSync(Buffer.concat([line, ...lists.map(({ list }) => list)]), { level: 1 });
  }

  #append(series: number, list: Buffer): void {
    if (!this.runs.get(series)?.push(list)) this.runs.set(series, [list]);
  }
}

const INLINE = '=';

/** An item of `Segment.matches` is the name of a side file, or this: the encoded matches themselves. */
export function inlineMatches(encoded: Buffer): string {
  return INLINE + encoded.toString('base64');
}

export function inlinedIn(item: string): Buffer | undefined {
  return item.startsWith(INLINE) ? Buffer.from(item.slice(INLINE.length), 'base64') : undefined;
}
