import type { Store } from '../../core/ports/store.ts';
import type { Tag } from '../../core/settings/settings.ts';
import { mergeChunks } from '../../core/windows/chunk-codec.ts';
import { hideDeletedSamples, readWindows } from '../../core/windows/read-windows.ts';
import { STEP_MS, type Step, windowStart } from '../../core/windows/steps.ts';
import { toWireWindow } from '../../core/windows/to-wire.ts';
import type { Window } from '../../core/windows/window.ts';
import type { LiveWindow } from '../../core/wire/live.ts';
import { bitOf, type ChangedBlock } from './changed-windows.ts';

const SNAPSHOT_WINDOWS = { perTag: 120, inAll: 2400 };

export interface LiveView {
  store: Store;
  stream: string;
  step: Step;
}

/** The absolute values of the changed windows. */
export async function readChanged(
  view: LiveView,
  tags: readonly Tag[],
  changed: ChangedBlock[],
): Promise<LiveWindow[]> {
  const { store, stream, step } = view;
  const idOfSeries = new Map(tags.map(({ series, id }) => [series, id]));
  const reads = changed
    .filter(({ series }) => idOfSeries.has(series))
    .map(async ({ series, block, mask }) => {
      const windows = mergeChunks(await store.readChunks({ stream, series, step }, block, block));
      return {
        tagId: idOfSeries.get(series) as string,
        windows: windows.filter(({ start }) => mask & bitOf(start, step)),
      };
    });
  return toLiveWindows(view, await Promise.all(reads));
}

/** Each tag's windows up to the stream's newest post. With many tags, each gets fewer. */
export async function readRecent(view: LiveView, tags: readonly Tag[], lastTime: number): Promise<LiveWindow[]> {
  const { store, stream, step } = view;
  const span = Math.max(1, Math.min(SNAPSHOT_WINDOWS.perTag, Math.floor(SNAPSHOT_WINDOWS.inAll / tags.length)));
  const to = windowStart(lastTime, step) + STEP_MS[step];
  const reads = tags.map(async ({ id, series }) => {
    const windows: Window[] = [];
    for await (const more of readWindows(store, { stream, series, step }, { from: to - span * STEP_MS[step], to })) {
      windows.push(...more);
    }
    return { tagId: id, windows };
  });
  return toLiveWindows(view, await Promise.all(reads));
}

async function toLiveWindows(
  { store, stream }: LiveView,
  groups: Array<{ tagId: string; windows: Window[] }>,
): Promise<LiveWindow[]> {
  await hideDeletedSamples(
    store,
    stream,
    groups.flatMap(({ windows }) => windows),
  );
  return groups.flatMap(({ tagId, windows }) => windows.map((window) => ({ tagId, ...toWireWindow(window) })));
}
