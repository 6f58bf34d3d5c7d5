import { isDeepStrictEqual } from 'node:util';
import { DamageError } from '../../../core/archive/damage.ts';
import { TagpulseError } from '../../../core/base/errors.ts';
import {
  RESCORING_COLLECTION,
  type Rescoring,
  rescoringCollection,
  rescoringOf,
} from '../../../core/documents/rescoring-records.ts';
import type { BlockMerger } from '../../block-merger.ts';
import { type Job, type LeaderContext, StreamState } from '../leader-context.ts';
import { inBackground, type LongWork, takeTurn } from '../long-work.ts';
import { offerSamples } from './new-samples.ts';
import { rescorePiece } from './new-scores.ts';
import { correctSamples } from './old-samples.ts';
import { beginScores, nextPass } from './passes.ts';
import type { Step } from './step.ts';

// A rescoring makes three passes. Each begins by marking the segments that it must visit, and ends when no mark is
// left. Every step is one write to the catalogue, with the run's record, and is refused if the record, a segment or the
// settings have changed. So a kill or a second leader can lose a step, but never take one twice.
//
// 1. Scores. Once the posts that were counted before are archived, all old scores are in segments, because the store
//    refuses commits made under old settings. A segment is replaced in the write that adds the differences to its
//    windows. The numbers are thus right at every moment, and whatever the archive lacks stays in them as it was.
// 2. Old samples. The most positive post cannot be subtracted, so each sample gets the score that the archive now has.
// 3. New samples. An old score may have kept a better post from being a sample, even one counted during the run. No
//    old score is left now, so once those posts are archived too, every post is offered to its windows again.

/** Undefined while it has to wait. */
async function* planStep(context: LeaderContext, state: StreamState, run: Rescoring): LongWork<Step | undefined> {
  const { model, corrections, scoringVersion: version = 0 } = state.scoring;
  const scorer = yield* inBackground(context.scorers(model, corrections));
  const scoring = { model: scorer.name, version, ...(scorer.classifier && { classifier: scorer.classifier.name }) };
  if (!isDeepStrictEqual(scoring, run.scoring)) return yield* beginScores(context, state, { ...run, scoring });

  // Other jobs may have had turns while the model loaded. If the settings changed too, the write will be refused.
  const latest = await StreamState.read(context, state.stream);
  // Newest first, since that is what a chart shows.
  const due = latest.readable
    .filter(({ rescoreFrom }) => rescoreFrom !== undefined)
    .sort((a, b) => b.lastTime - a.lastTime);
  if (due.length === 0) return yield* nextPass(context, latest, run);
  // Only after its backfill do a segment's matches say in which windows its rows are counted.
  if (due.some((segment) => latest.needsBackfill(segment))) return undefined;
  if (run.stage === 'scores') return yield* rescorePiece(context, latest, run, due[0], scorer);
  if (run.stage === 'oldSamples') return yield* correctSamples(context, latest, run, due);
  return offerSamples(context, latest, run, due[0]);
}

async function* takeStep(context: LeaderContext, merger: BlockMerger, state: StreamState): LongWork<boolean> {
  const { store, signal } = context;
  const { name: stream } = state.stream;
  const records = rescoringCollection(store);
  const stored = await store.document(RESCORING_COLLECTION, stream);
  const run = stored && rescoringOf(state.stream, records.decode(stored.json));
  if (!run || run.stage === 'done') return false;
  const step = yield* planStep(context, state, run);
  if (!step) return false;
  signal.throwIfAborted();
  const { run: next, ...change } = step;
  const json = records.encode({ ...next, problem: undefined });
  const document = { collection: RESCORING_COLLECTION, key: stream, json, revision: stored.revision };
  const isTaken = await store.changeCatalog({ ...change, stream, settingsRevision: state.settingsRevision, document });
  if (isTaken && change.windows) merger.noteCommitted({ stream, windows: change.windows });
  return true;
}

async function noteProblem({ store, signal }: LeaderContext, stream: string, error: unknown): Promise<void> {
  if (signal.aborted || error instanceof DamageError) return;
  const problem = error instanceof TagpulseError ? error.message : "The service's log has the reason.";
  await rescoringCollection(store).update(stream, (run) =>
    run && run.stage !== 'done' && run.problem !== problem ? { ...run, problem } : undefined,
  );
}

export function rescoring(context: LeaderContext, merger: BlockMerger): Job {
  let unfinished: LongWork<boolean> | undefined;
  return async (state) => {
    const work = unfinished ?? takeStep(context, merger, state);
    unfinished = undefined;
    try {
      const { done, value: hasWorked } = await takeTurn(work);
      if (!done) unfinished = work;
      return hasWorked;
    } catch (error) {
      // If the store is down, the first error says so.
      await noteProblem(context, state.stream.name, error).catch(() => undefined);
      throw error;
    }
  };
}
