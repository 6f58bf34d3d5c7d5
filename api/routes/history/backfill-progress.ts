import { groupBy, sumOf } from '../../../core/base/lists.ts';
import type { Catalog } from '../../../core/ports/catalog.ts';
import type { SettingsStore } from '../../../core/settings/settings.ts';
import { countsIn, seriesIn } from '../../../core/settings/tag-scope.ts';
import type { WireBackfill } from '../../../core/wire/history.ts';

/** A backfill has no state of its own: it is done when no stored post was matched before the tag got its query. */
export async function backfillProgress(store: Catalog, settings: SettingsStore): Promise<WireBackfill[]> {
  const { tags } = await settings.read();
  // Posts move from pending batches to segments, so reading in this order misses none.
  const stored = [...(await store.pendingTotals()), ...(await store.segments()).filter(({ damage }) => !damage)];
  // Pages poll this, and there may be a thousand tags and thousands of segments.
  const holders = [...groupBy(stored, ({ stream, tagVersion }) => `${tagVersion} ${stream}`).values()].map((alike) => ({
    ...alike[0],
    rows: sumOf(alike, ({ rows }) => rows),
  }));
  return tags
    .map((tag) => {
      const own = holders.filter(({ stream }) => countsIn(tag, stream));
      const done = sumOf(own, ({ stream, tagVersion, rows }) => (tagVersion >= seriesIn(tag, stream) ? rows : 0));
      return { tagId: tag.id, done, total: sumOf(own, ({ rows }) => rows) };
    })
    .filter(({ done, total }) => done < total);
}
