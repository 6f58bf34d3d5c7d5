import { sumOf } from '../../../core/base/lists.ts';
import type { Rescoring } from '../../../core/documents/rescoring-records.ts';
import type { Segment } from '../../../core/ports/catalog.ts';
import { sampleKey } from '../../../core/windows/chunk-codec.ts';
import type { Sample } from '../../../core/windows/window.ts';
import type { LeaderContext, StreamState } from '../leader-context.ts';
import type { LongWork } from '../long-work.ts';
import { reviseSamples } from '../sheet-rewriting.ts';
import {
  languageTags,
  matchesByRow,
  type RowMatch,
  rowsWhere,
  type Scored,
  scoreIn,
  scoresAlike,
} from './segment-rows.ts';
import type { Step } from './step.ts';

/** Segments of posts in no order share all their windows, so as many are taken at once as memory allows. */
const MOST_ROWS = 300_000;

interface Archived extends Scored {
  matches: RowMatch[] | undefined;
}

/**
 * Gives the samples that stem from some of the segments their archived scores, and drops those that no longer match.
 * Doing it twice does no harm, so the windows need not change in the write that removes the marks.
 */
export async function* correctSamples(
  context: LeaderContext,
  state: StreamState,
  run: Rescoring,
  due: readonly Segment[],
): LongWork<Step> {
  const { editor, store } = context;
  const rematched = new Set(languageTags(state).map(({ series }) => series));
  const archived = new Map<string, Archived>();
  const taken = new Set<string>();
  const range = { from: Infinity, to: -Infinity };
  for (const segment of due) {
    if (archived.size >= MOST_ROWS) break;
    const matches = await matchesByRow(context, state, segment);
    // A row that matches nothing may have matched a `lang:` tag before.
    const rows = rematched.size > 0 ? undefined : rowsWhere(segment, (row) => matches[row] !== undefined);
    for await (const posts of editor.scan(segment, rows)) {
      for (const post of posts)
        archived.set(sampleKey(post), { score: post.score, sentiment: post.sentiment, matches: matches[post.row] });
    }
    taken.add(segment.name);
    range.from = Math.min(range.from, segment.firstTime);
    range.to = Math.max(range.to, segment.lastTime);
    yield true;
  }

  const revise = (sample: Sample, series: number): Sample | undefined => {
    const post = archived.get(sampleKey(sample));
    if (!post) return sample;
    const match = post.matches?.find((each) => each.series === series);
    if (rematched.has(series) && !match) return undefined;
    const scored = scoreIn(match, post);
    return scoresAlike(scored, sample) ? sample : { ...sample, score: scored.score, sentiment: scored.sentiment };
  };
  for await (const _ of reviseSamples(context, state.stream.name, revise, range)) yield true;

  // One that was rewritten meanwhile has a new name and keeps its mark.
  const removeSegments = (await store.segments()).filter(({ name }) => taken.has(name));
  return {
    removeSegments,
    addSegments: removeSegments.map((segment) => ({ ...segment, rescoreFrom: undefined })),
    run: { ...run, done: run.done + sumOf(removeSegments, ({ rows }) => rows) },
  };
}
