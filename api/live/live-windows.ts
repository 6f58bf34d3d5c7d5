import type { Tag } from '../../core/settings/settings.ts';
import { readSampledWindows, type SampleSource, withSamples } from '../../core/windows/sample-reader.ts';
import { STEP_MS, type Step, windowStart } from '../../core/windows/steps.ts';
import { toWireWindow } from '../../core/windows/to-wire.ts';
import type { Window } from '../../core/windows/window.ts';
import type { LiveWindow } from '../../core/wire/live.ts';
import { bitOf, type ChangedBlock } from './changed-windows.ts';

const SNAPSHOT_WINDOWS = { perTag: 120, inAll: 2400 };

export interface LiveView extends SampleSource {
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
      const timeline = { stream, series, step };
      const chunks = await store.readChunks(timeline, block, block);
      const windows = await withSamples(view, timeline, chunks, (all) =>
        all.filter(({ start }) => mask & bitOf(start, step)),
      );
      return toLiveWindows(idOfSeries.get(series) as string, windows);
    });
  return (await Promise.all(reads)).flat();
}

/** Each tag's windows up to the stream's newest post. With many tags, each gets fewer. */
export async function readRecent(view: LiveView, tags: readonly Tag[], lastTime: number): Promise<LiveWindow[]> {
  const { stream, step } = view;
  const span = Math.max(1, Math.min(SNAPSHOT_WINDOWS.perTag, Math.floor(SNAPSHOT_WINDOWS.inAll / tags.length)));
  const to = windowStart(lastTime, step) + STEP_MS[step];
  const reads = tags.map(async ({ id, series }) => {
    const windows: Window[] = [];
    for await (const more of readSampledWindows(
      view,
      { stream, series, step },
      { from: to - span * STEP_MS[step], to },
    )) {
      windows.push(...more);
    }
    return toLiveWindows(id, windows);
  });
  return (await Promise.all(reads)).flat();
}

function toLiveWindows(tagId: string, windows: readonly Window[]): LiveWindow[] {
  return windows.map((window) => ({ tagId, ...toWireWindow(window) }));
}
