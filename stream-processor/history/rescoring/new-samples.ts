import type { Rescoring } from '../../../core/documents/rescoring-records.ts';
import type { Segment } from '../../../core/ports/catalog.ts';
import type { LeaderContext, StreamState } from '../leader-context.ts';
import { SegmentWindows, sampleOf, sampleToward } from '../segment-windows.ts';
import { matchesByRow, rowsWhere } from './segment-rows.ts';
import type { Step } from './step.ts';

/**
 * Offers the segment's next rows to their windows as samples, without counting them. It takes a single turn, or an
 * erasure could come between the reading of a text and the write, and the text would be back.
 */
export async function offerSamples(
  context: LeaderContext,
  state: StreamState,
  run: Rescoring,
  segment: Segment,
): Promise<Step> {
  const { editor, deletions, retention, signal } = context;
  const { rescoreFrom: first = 0 } = segment;
  const deleted = await editor.deletedRows(segment, await deletions.read(segment.stream));
  const matches = await matchesByRow(context, state, segment);
  const rows = rowsWhere(segment, (row) => row >= first && matches[row] !== undefined && !deleted?.has(row));
  const windows = new SegmentWindows(state.stream, retention);
  let stoppedAt: number | undefined;
  for await (const posts of editor.scan(segment, rows)) {
    signal.throwIfAborted();
    for (const post of posts) {
      if (windows.isFull) stoppedAt ??= post.row;
      if (windows.isFull || post.textExpired) continue;
      const sample = sampleOf(post);
      for (const { series, toward } of matches[post.row] ?? [])
        windows.windowAt(series, sample.time).offer(sampleToward(sample, toward));
    }
    if (stoppedAt !== undefined) break;
  }
  return {
    removeSegments: [segment],
    addSegments: [{ ...segment, rescoreFrom: stoppedAt }],
    windows: windows.changes(),
    run: { ...run, done: run.done + (stoppedAt ?? segment.rows) - first },
  };
}
