import { LRUCache } from 'lru-cache';
import { RowMask } from '../../../core/archive/row-mask.ts';
import type { Segment } from '../../../core/ports/catalog.ts';
import { type Audience, type Mark, marksWithheldFrom } from '../../../core/posts/audience.ts';
import { WHILE_USED } from './while-used.ts';

const CACHE_BYTES = 16 * 1024 * 1024;
const ENTRY_BYTES = 200;

type RowFinder = (segment: Segment, marks: readonly Mark[]) => Promise<number[]>;

/** Finds the rows that an audience must not see. A segment never changes, so its file is asked once. */
export class MarkedRows {
  readonly #masks: LRUCache<string, { rows?: RowMask }, { segment: Segment; marks: readonly Mark[] }>;

  constructor(findRows: RowFinder) {
    this.#masks = new LRUCache({
      ...WHILE_USED,
      maxSize: CACHE_BYTES,
      sizeCalculation: ({ rows }) => ENTRY_BYTES + (rows?.bits.length ?? 0),
      ignoreFetchAbort: true,
      async fetchMethod(_key, _stale, { context: { segment, marks } }) {
        const found = await findRows(segment, marks);
        if (found.length === 0) return {};
        const rows = new RowMask(segment.rows);
        for (const row of found) rows.add(row);
        return { rows };
      },
    });
  }

  /** Undefined if there are none. The mask is shared, so treat it as read-only. */
  async withheld(segment: Segment, audience: Audience | undefined): Promise<RowMask | undefined> {
    const marks = marksWithheldFrom(audience);
    if (marks.length === 0) return undefined;
    return (await this.#masks.forceFetch(`${segment.name} ${marks}`, { context: { segment, marks } })).rows;
  }
}
