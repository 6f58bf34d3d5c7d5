import { matchRows } from '../../core/archive/match-rows.ts';
import { RowMask } from '../../core/archive/row-mask.ts';
import type { ScannedPost } from '../../core/ports/archive.ts';
import type { Segment } from '../../core/ports/catalog.ts';
import type { Sample } from '../../core/windows/window.ts';
import { loadMatchRules } from '../../sentiment/match-rules.ts';
import type { BlockMerger } from '../block-merger.ts';
import { type Job, type LeaderContext, replaceSegments, type StreamState } from './leader-context.ts';
import { SegmentWindows, sampleOf, sampleToward } from './segment-windows.ts';

/** One segment is matched on this thread while DuckDB reads the other. */
const SEGMENTS_AT_ONCE = 2;

/**
 * Counts one segment, or its next piece, for the tags that are newer than it. The windows land in the same write
 * as the entry that says how far it has got, so a post counts once whenever the process dies.
 */
async function fill(context: LeaderContext, merger: BlockMerger, state: StreamState, segment: Segment): Promise<void> {
  const { editor, deletions, retention, scorers, signal } = context;
  const { stream } = state;
  const { tagVersion, rows: done } = segment.filling ?? { tagVersion: state.tagVersion, rows: 0 };
  const tags = state.counted.filter(({ series }) => series > segment.tagVersion && series <= tagVersion);
  const rules = await loadMatchRules(tags, scorers, state.scoring);
  const rows = RowMask.all(segment.rows);
  for (const skipped of [RowMask.all(done), await editor.deletedRows(segment, await deletions.read(stream.name))]) {
    if (skipped) rows.remove(skipped);
  }
  const windows = new SegmentWindows(stream, retention);
  let sample: { post: ScannedPost; sample: Sample } | undefined;
  const { matches, stoppedAt } = await matchRows(
    editor.scan(segment, done > 0 || rows.count() < segment.rows ? rows : undefined),
    rules,
    {
      shouldStop: () => signal.aborted || windows.isFull,
      onMatch(series, post, toward) {
        if (sample?.post !== post) sample = { post, sample: sampleOf(post) };
        windows.windowAt(series, post.time).add(sampleToward(sample.sample, toward));
      },
    },
  );
  signal.throwIfAborted();
  const progress =
    stoppedAt === undefined ? { tagVersion, filling: undefined } : { filling: { tagVersion, rows: stoppedAt } };
  const changes = windows.changes();
  const filled = { ...(await editor.addMatches(segment, matches)), ...progress };
  if ((await replaceSegments(context, state, [segment], filled, changes)) && changes) {
    merger.noteCommitted({ stream: stream.name, windows: changes });
  }
}

export function backfill(context: LeaderContext, merger: BlockMerger): Job {
  return async (state) => {
    // Newest first, since that is what a chart shows.
    const waiting = state.readable
      .filter((segment) => state.needsBackfill(segment))
      .sort((a, b) => b.lastTime - a.lastTime);
    const fills = waiting.slice(0, SEGMENTS_AT_ONCE).map((segment) => fill(context, merger, state, segment));
    // Even after a failure, none may run on into the next job.
    await Promise.allSettled(fills);
    await Promise.all(fills);
    return fills.length > 0;
  };
}
