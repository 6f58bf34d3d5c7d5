import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import type { DeletionList } from '../../../core/archive/deletion-list.ts';
import type { HiddenAccounts } from '../../../core/archive/hidden-accounts.ts';
import { keyOf } from '../../../core/archive/keys.ts';
import { RowMask } from '../../../core/archive/row-mask.ts';
import { groupBy } from '../../../core/base/lists.ts';
import type { Segment } from '../../../core/ports/catalog.ts';
import type { Files } from '../../../core/ports/files.ts';
import { bucketOf, buildIndex, findRows, HEADER_BYTES, isIndexOf, type Probe, probeOf, rangeOf } from './id-index.ts';
import { WHILE_USED } from './while-used.ts';

/** A smaller segment is soon merged, and its index is quickly made, so it is only kept in memory. */
const STORED_FROM_ROWS = 16_384;
const CACHE_BYTES = 16 * 1024 * 1024;
/** A list of hidden accounts may outlive any number of them. */
const MOST_SEGMENTS = 20_000;

export function indexName({ name }: Segment): string {
  return `${name}.ids`;
}

type NamedProbe = Probe & { id: string };
/** By bucket, and then by the first half of the fingerprint. */
type ProbeTable = Map<number, Map<number, NamedProbe[]>>;
type ReadBytes = (start: number, end: number) => Buffer;

interface Found {
  /** How many of the list have been looked up. */
  done: number;
  rows?: RowMask;
  lookUp?: Promise<void>;
}

/** How far one list of deletions has been looked up. */
interface Progress {
  segments: LRUCache<string, Found>;
  /** Most segments are at the same place in the list, and so need the same table. */
  tables: LRUCache<string, ProbeTable>;
}

/** Finds the rows that deletions remove. Each deletion is looked up once in each segment's index of ids. */
export class DeletedRows {
  readonly #files: Files;
  readonly #idsOf: (segment: Segment) => AsyncIterable<string[]>;
  readonly #progress = new WeakMap<DeletionList, Progress>();
  readonly #built = new LRUCache<string, Buffer>({
    ...WHILE_USED,
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ length }) => length,
  });
  readonly #building = new Map<string, Promise<Buffer>>();
  #lastTurn: Promise<void> = Promise.resolve();

  constructor(files: Files, idsOf: (segment: Segment) => AsyncIterable<string[]>) {
    this.#files = files;
    this.#idsOf = idsOf;
  }

  /** Undefined if there are none. The mask is shared, so treat it as read-only. */
  async of(segment: Segment, deletions: DeletionList): Promise<RowMask | undefined> {
    const progress = this.#progressOf(deletions);
    const found: Found = progress.segments.get(segment.name) ?? { done: 0 };
    const wanted = deletions.ids.length;
    // A page asks many questions at once, and they share one look-up.
    while (found.done < wanted) {
      progress.segments.set(segment.name, found);
      found.lookUp ??= this.#lookUp(segment, deletions, found).finally(() => {
        found.lookUp = undefined;
      });
      await found.lookUp;
    }
    return found.rows;
  }

  /** The rows of the accounts that are hidden now. It is shared too. */
  async hiddenIn(segment: Segment, { accounts, returned }: HiddenAccounts): Promise<RowMask | undefined> {
    const rows = await this.of(segment, accounts);
    const back = rows && (await this.of(segment, returned));
    return back ? rows.copy().remove(back) : rows;
  }

  async presentIn(segment: Segment, list: DeletionList): Promise<Set<string>> {
    const present = new Set<string>();
    await this.#search(segment, list, 0, list.ids.length, (_row, { id }) => present.add(id));
    return present;
  }

  #progressOf(list: DeletionList): Progress {
    const progress = this.#progress.get(list) ?? {
      segments: new LRUCache({ maxSize: MOST_SEGMENTS, sizeCalculation: () => 1 }),
      tables: new LRUCache({ max: 4 }),
    };
    this.#progress.set(list, progress);
    return progress;
  }

  async #lookUp(segment: Segment, deletions: DeletionList, found: Found): Promise<void> {
    const to = deletions.ids.length;
    await this.#search(segment, deletions, found.done, to, (row) => {
      found.rows ??= new RowMask(segment.rows);
      found.rows.add(row);
    });
    found.done = to;
  }

  async #search(
    segment: Segment,
    list: DeletionList,
    from: number,
    to: number,
    visit: (row: number, probe: NamedProbe) => void,
  ): Promise<void> {
    const { tables } = this.#progressOf(list);
    const table = tables.get(`${from}:${to}`) ?? tableOf(list.ids.slice(from, to));
    tables.set(`${from}:${to}`, table);
    // One in each turn of the event loop, so that a click is not held up by a summary of a month.
    this.#lastTurn = this.#lastTurn.then(() => nextTurn());
    await this.#lastTurn;
    await this.#withIndex(segment, (read) => {
      const header = read(0, HEADER_BYTES);
      for (const [bucket, probes] of table) findRows(read(...rangeOf(header, bucket)), probes, visit);
    });
  }

  async index(segment: Segment): Promise<void> {
    if (segment.rows >= STORED_FROM_ROWS) await this.#withIndex(segment, () => {});
  }

  async #withIndex(segment: Segment, use: (read: ReadBytes) => void): Promise<void> {
    const key = keyOf('sides', segment.stream, indexName(segment));
    if (segment.rows >= STORED_FROM_ROWS && !this.#built.has(key) && (await this.#withStored(key, segment, use)))
      return;
    const index = this.#built.get(key) ?? (await this.#build(key, segment));
    use((start, end) => index.subarray(start, end));
  }

  /** False if there is no usable file. The reads are synchronous because they are many, small and mostly cached. */
  async #withStored(key: string, { rows }: Segment, use: (read: ReadBytes) => void): Promise<boolean> {
    const { paths, release } = await this.#files.hold([key]);
    const file = existsSync(paths[0]) ? openSync(paths[0], 'r') : undefined;
    release();
    if (file === undefined) return false;
    try {
      const read: ReadBytes = (start, end) => {
        const bytes = Buffer.allocUnsafe(end - start);
        return bytes.subarray(0, readSync(file, bytes, 0, bytes.length, start));
      };
      if (!isIndexOf(read(0, HEADER_BYTES), fstatSync(file).size, rows)) return false;
      use(read);
      return true;
    } finally {
      closeSync(file);
    }
  }

  #build(key: string, segment: Segment): Promise<Buffer> {
    const build = async (): Promise<Buffer> => {
      const probes: Probe[] = [];
      for await (const ids of this.#idsOf(segment)) for (const id of ids) probes.push(probeOf(id));
      const index = buildIndex(probes);
      this.#built.set(key, index);
      // Any process may write it, since all would write the same. If this fails, the next to need it tries again.
      if (segment.rows >= STORED_FROM_ROWS) await this.#files.write(key, index).catch(() => undefined);
      return index;
    };
    const building = this.#building.get(key) ?? build().finally(() => this.#building.delete(key));
    this.#building.set(key, building);
    return building;
  }
}

function tableOf(ids: readonly string[]): ProbeTable {
  const buckets = groupBy(
    ids.map((id) => ({ ...probeOf(id), id })),
    bucketOf,
  );
  return new Map([...buckets].map(([bucket, probes]) => [bucket, groupBy(probes, ({ high }) => high)]));
}
