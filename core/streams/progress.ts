import { sumOf } from '../base/lists.ts';
import type { Catalog } from '../ports/catalog.ts';
import type { PostLog } from '../ports/log.ts';
import type { CommitStore } from '../ports/store.ts';

export interface LogProgress {
  lag: number;
  appended: number[];
  counted: number[];
}

/** Offsets are read first, so a lag of 0 means that everything accepted before the call is counted. */
export async function readProgress(log: Pick<PostLog, 'ends'>, store: CommitStore): Promise<LogProgress> {
  const offsets = await store.offsets();
  const appended = await log.ends();
  const counted = appended.map((_, partition) => offsets.get(partition) ?? 0);
  return {
    lag: appended.reduce((sum, end, partition) => sum + Math.max(0, end - counted[partition]), 0),
    appended,
    counted,
  };
}

/** With `countedLines`, which shows movement where a slow model takes a minute over one record. */
export async function readFineProgress(
  log: Pick<PostLog, 'ends'>,
  store: CommitStore,
): Promise<LogProgress & { countedLines: number }> {
  const progress = await readProgress(log, store);
  const lagging = [...progress.appended.keys()].filter(
    (partition) => progress.counted[partition] < progress.appended[partition],
  );
  const lines = await Promise.all(lagging.map((partition) => store.countedLines(partition)));
  return { ...progress, countedLines: sumOf(lines, (count) => count) };
}

/** Posts that are counted but not yet in the archive. */
export async function countUnarchived(store: Pick<Catalog, 'pendingTotals'>): Promise<number> {
  return sumOf(await store.pendingTotals(), ({ rows }) => rows);
}
