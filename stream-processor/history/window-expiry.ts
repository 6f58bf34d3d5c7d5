import { setImmediate as nextTurn } from 'node:timers/promises';
import { SECOND } from '../../core/base/time.ts';
import type { Timeline, WindowStore } from '../../core/ports/windows.ts';
import { EARLIEST_TIME, LATEST_TIME } from '../../core/posts/post.ts';
import { countedTags, tagsIn } from '../../core/settings/tag-scope.ts';
import { References } from '../../core/windows/chunk-codec.ts';
import { blockOf, STEPS } from '../../core/windows/steps.ts';
import type { Job, LeaderContext } from './leader-context.ts';

const CHUNKS_PER_DROP = 100;
const LOOK_EVERY_MS = 30 * SECOND;

/** Drops the blocks that end before the time, and frees their samples. */
export async function dropWindowsBefore(store: WindowStore, timeline: Timeline, time: number): Promise<void> {
  const [first, last] = [blockOf(EARLIEST_TIME, timeline.step), blockOf(time, timeline.step) - 1];
  for (;;) {
    // The embedded store answers without ever yielding.
    await nextTurn();
    const remove = await store.readChunks(timeline, first, last, CHUNKS_PER_DROP);
    if (remove.length === 0) return;
    await store.swapChunks(timeline, { remove, add: [], references: new References().release(remove).list() });
  }
}

/** Frees the windows of series that no tag has in the stream any more. */
export function seriesCleanUp({ store, settings }: LeaderContext): Job {
  let looked = { at: -Infinity, revision: undefined as string | undefined };
  return async ({ stream: { name: stream }, settingsRevision }) => {
    if (settingsRevision === looked.revision && performance.now() - looked.at < LOOK_EVERY_MS) return false;
    // Series are read before tags, so one without a tag is surely that of an old query.
    const orphans = new Set(await store.seriesIn(stream));
    for (const { series } of tagsIn(countedTags(await settings.read()), stream)) orphans.delete(series);
    const [series] = orphans;
    if (series === undefined) {
      looked = { at: performance.now(), revision: settingsRevision };
      return false;
    }
    for (const step of STEPS) await dropWindowsBefore(store, { stream, series, step }, 2 * LATEST_TIME);
    await store.forgetSeries(stream, series);
    return true;
  };
}
