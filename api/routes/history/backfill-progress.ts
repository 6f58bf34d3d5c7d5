import type { ArchiveCatalog } from '../../../core/ports/store.ts';
import type { SettingsStore } from '../../../core/settings/settings.ts';
import type { WireBackfill } from '../../../core/wire/history.ts';

/** A backfill has no state of its own: it is done when no stored post was matched before the tag got its query. */
export async function backfillProgress(store: ArchiveCatalog, settings: SettingsStore): Promise<WireBackfill[]> {
  const { tags } = await settings.read();
  // Posts move from the outbox to the parts, so reading in this order misses none.
  const holders = [...(await store.outbox()), ...(await store.parts())];
  const rowsByVersion = new Map<number, number>();
  for (const { tagVersion, rows } of holders)
    rowsByVersion.set(tagVersion, (rowsByVersion.get(tagVersion) ?? 0) + rows);
  const rowsSince = (series: number): number =>
    [...rowsByVersion].reduce((sum, [tagVersion, rows]) => (tagVersion >= series ? sum + rows : sum), 0);
  const total = rowsSince(0);
  return tags
    .map(({ id, series }) => ({ tagId: id, done: rowsSince(series), total }))
    .filter(({ done }) => done < total);
}
