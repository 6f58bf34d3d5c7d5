import { sumOf } from '../../../core/base/lists.ts';
import { DAY } from '../../../core/base/time.ts';
import { NOTHING_RESCORED, type Rescoring } from '../../../core/documents/rescoring-records.ts';
import type { Segment } from '../../../core/ports/catalog.ts';
import type { Store } from '../../../core/ports/store.ts';
import { windowStart } from '../../../core/windows/steps.ts';
import { type LeaderContext, StreamState } from '../leader-context.ts';
import { type LongWork, untilCountedAreArchived } from '../long-work.ts';
import type { Step } from './step.ts';

const ALL_TIME = { from: -Infinity, to: Infinity };
const COUNTING_ATTEMPTS = 20;

/** Marks the segments that overlap the range, and no others. */
function mark({ readable, damaged }: StreamState, run: Rescoring, range?: { from: number; to: number }): Step {
  const markOf = ({ firstTime, lastTime }: Segment): 0 | undefined =>
    range && lastTime >= range.from && firstTime <= range.to ? 0 : undefined;
  const removeSegments = [...readable, ...damaged].filter((segment) => segment.rescoreFrom !== markOf(segment));
  const addSegments = removeSegments.map((segment) => ({ ...segment, rescoreFrom: markOf(segment) }));
  const total = sumOf(readable, (segment) => (markOf(segment) === 0 ? segment.rows : 0));
  return { removeSegments, addSegments, run: range ? { ...run, done: 0, total } : { ...run, done: run.total } };
}

async function* onceArchived(context: LeaderContext, { stream }: StreamState): LongWork<StreamState> {
  yield* untilCountedAreArchived(context.store, stream.name);
  return StreamState.read(context, stream);
}

/** `unsettled` outlives a fresh start, since the samples that it stands for are still out of date. */
export async function* beginScores(
  context: LeaderContext,
  state: StreamState,
  run: Rescoring,
  isRepeat = false,
): LongWork<Step> {
  const counts = { ...NOTHING_RESCORED, changed: isRepeat ? run.changed : 0 };
  const begun: Rescoring = { ...run, ...counts, stage: 'scores', tagVersion: state.tagVersion, isRepeat };
  return mark(yield* onceArchived(context, state), begun, ALL_TIME);
}

/** The three totals cannot be read in one go, so it tries until no post moves between the reads. */
async function countNotArchived(store: Store, name: string): Promise<number | undefined> {
  const rowsOf = (holders: Array<{ stream: string; rows: number }>): number =>
    sumOf(holders, ({ stream, rows }) => (stream === name ? rows : 0));
  for (let attempt = 0; attempt < COUNTING_ATTEMPTS; attempt++) {
    const archived = rowsOf(await store.segments());
    const [before, pending, after] = await Promise.all([store.stream(name), store.pendingTotals(), store.stream(name)]);
    if (after && before?.posts === after.posts && archived === rowsOf(await store.segments()))
      return after.posts - rowsOf(pending) - archived;
  }
  return undefined;
}

async function finish({ store }: LeaderContext, state: StreamState, run: Rescoring): Promise<Step | undefined> {
  const { name: stream } = state.stream;
  const notArchived = await countNotArchived(store, stream);
  if (notArchived === undefined) return undefined;
  const skipped = { ...run.skipped, notArchived };
  return {
    ...mark(state, { ...run, stage: 'done', finishedAt: Date.now(), skipped, unsettled: undefined }),
    // No hint has told of corrected samples or emptied windows, so open pages are made to load everything again.
    windows: { timelines: [], references: [], sheets: [], hint: { type: 'windows', stream, changed: null } },
  };
}

/** For when no readable segment has a mark left. */
export async function* nextPass(
  context: LeaderContext,
  state: StreamState,
  ended: Rescoring,
): LongWork<Step | undefined> {
  const { stage, scoring, tagVersion, unsettled } = ended;
  // The tags decide which posts a classifier scores.
  if (scoring?.classifier && tagVersion !== state.tagVersion) return yield* beginScores(context, state, ended, true);
  const damaged = sumOf(state.damaged, ({ rows, rescoreFrom = rows }) => rows - rescoreFrom);
  const run = stage === 'scores' ? { ...ended, skipped: { ...ended.skipped, damaged } } : ended;
  if (!unsettled || stage === 'newSamples') return finish(context, state, run);
  if (stage === 'scores') return mark(state, { ...run, stage: 'oldSamples' }, unsettled);
  // Any post of the same day may now be that day's most positive one.
  const days = { from: windowStart(unsettled.from, '1d'), to: windowStart(unsettled.to, '1d') + DAY - 1 };
  return mark(yield* onceArchived(context, state), { ...run, stage: 'newSamples' }, days);
}
