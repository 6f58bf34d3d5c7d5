import { setImmediate as nextTurn } from 'node:timers/promises';
import type { WindowStore } from '../../../core/ports/windows.ts';
import { EARLIEST_TIME, LATEST_TIME } from '../../../core/posts/post.ts';
import type { Tag } from '../../../core/settings/settings.ts';
import { readWindows, type TimeRange } from '../../../core/windows/read-windows.ts';
import { STEP_MS, STEPS, type Step, windowStart } from '../../../core/windows/steps.ts';
import { Window } from '../../../core/windows/window.ts';
import type { ShareOfVoice } from '../../../core/wire/trends.ts';

type Span = Required<TimeRange> & { step: Step };

/** Covers a range with the fewest windows: whole days in the middle, finer steps towards the ends. */
function cover(from: number, to: number, stepIndex = STEPS.length - 1): Span[] {
  if (from >= to) return [];
  const step = STEPS[stepIndex];
  if (stepIndex === 0) return [{ from, to, step }];
  const [start, end] = [windowStart(from + STEP_MS[step] - 1, step), windowStart(to, step)];
  if (start >= end) return cover(from, to, stepIndex - 1);
  return [...cover(from, start, stepIndex - 1), { from: start, to: end, step }, ...cover(end, to, stepIndex - 1)];
}

/** From the windows, so that it agrees with the charts and outlives the archive. */
export async function shareOfVoice(
  store: WindowStore,
  stream: string,
  tags: readonly Tag[],
  { from = EARLIEST_TIME, to = LATEST_TIME + 1 }: TimeRange,
): Promise<ShareOfVoice> {
  const spans = cover(from, to);
  const totals: ShareOfVoice = [];
  for (const { id, series } of tags) {
    const total = new Window(from);
    for (const span of spans) {
      for await (const windows of readWindows(store, { stream, series, step: span.step }, span)) {
        for (const window of windows) total.merge(window);
      }
    }
    const { count, scored, average, positive, neutral, negative } = total;
    totals.push({ tagId: id, share: 0, count, scored, avgSentiment: average, positive, neutral, negative });
    // The embedded store answers without ever yielding.
    await nextTurn();
  }
  const sum = totals.reduce((all, { count }) => all + count, 0);
  return totals.map((total) => ({ ...total, share: total.count / (sum || 1) })).sort((a, b) => b.count - a.count);
}
