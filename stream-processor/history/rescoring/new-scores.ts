import { setImmediate as nextTurn } from 'node:timers/promises';
import { SECOND } from '../../../core/base/time.ts';
import type { Rescoring } from '../../../core/documents/rescoring-records.ts';
import type { ScannedPost } from '../../../core/ports/archive.ts';
import type { Segment } from '../../../core/ports/catalog.ts';
import type { Scorer } from '../../../core/ports/scorer.ts';
import { STEP_MS, windowStart } from '../../../core/windows/steps.ts';
import { scorePosts } from '../../../sentiment/post-scoring.ts';
import { type LeaderContext, type StreamState, writeReplacement } from '../leader-context.ts';
import { inBackground, type LongWork } from '../long-work.ts';
import { type Candidate, SegmentChanges } from './segment-changes.ts';
import { matchesByRow, rowsWhere } from './segment-rows.ts';
import type { Step } from './step.ts';

/** The most work that a kill can lose. Each piece rewrites its segment, so shorter ones would cost more. */
const PIECE_MS = 10 * SECOND;
const BATCH = { rows: 1024, classified: 64 };

function withChangedWindows(run: Rescoring, { stream }: StreamState, { from, to }: SegmentChanges): Rescoring {
  if (from > to) return run;
  const unsettled = { from: Math.min(from, run.unsettled?.from ?? from), to: Math.max(to, run.unsettled?.to ?? to) };
  // A post that is dated in the future must not keep alerts away until then.
  const end = windowStart(Math.min(to, stream.lastTime ?? Date.now()), '5s') + STEP_MS['5s'];
  return { ...run, unsettled, changedUntil: Math.max(end, run.changedUntil ?? end) };
}

/** Scores the segment's next rows. Its file is written anew only if one of them changes. */
export async function* rescorePiece(
  context: LeaderContext,
  state: StreamState,
  run: Rescoring,
  segment: Segment,
  scorer: Scorer,
): LongWork<Step> {
  const { editor, deletions, signal } = context;
  const { classifier } = scorer;
  const { rescoreFrom: first = 0 } = segment;
  const deleted = await editor.deletedRows(segment, await deletions.read(segment.stream));
  const models = await editor.modelsOf(segment);
  const changes = new SegmentChanges(context, state, await matchesByRow(context, state, segment));
  // All are read first, so that no query stays open while other jobs have their turns.
  const posts: ScannedPost[] = [];
  const rest = first > 0 ? rowsWhere(segment, (row) => row >= first) : undefined;
  for await (const more of editor.scan(segment, rest)) posts.push(...more);

  const skipped = { ...run.skipped };
  const deadline = performance.now() + PIECE_MS;
  let [done, rescored] = [0, run.rescored];
  do {
    const batch: Candidate[] = [];
    const end = Math.min(done + BATCH.rows, posts.length);
    for (let classified = 0; done < end && classified < BATCH.classified; done++) {
      const post = posts[done];
      if (deleted?.has(post.row)) skipped.deleted++;
      else if (post.textExpired) skipped.textExpired++;
      else {
        rescored++;
        const candidate = changes.candidateOf(post);
        const isForClassifier = classifier !== undefined && candidate.isMatched;
        if (isForClassifier && run.isRepeat && models[post.row] === classifier.name) continue;
        if (isForClassifier) classified++;
        batch.push(candidate);
      }
    }
    const scores = yield* inBackground(scorePosts(scorer, batch, signal));
    for (const [at, candidate] of batch.entries()) changes.note(candidate, models[candidate.post.row], scores[at]);
    await nextTurn();
    yield true;
  } while (done < posts.length && performance.now() < deadline && !changes.windows.isFull);

  const matches = changes.hasNewMatches ? changes.matches(await editor.matchesOf(segment)) : undefined;
  const isChanged = changes.rows.length > 0 || matches !== undefined;
  const rewritten =
    isChanged && (await writeReplacement(context, state, [segment], { rescored: changes.rows, matches }));
  const counts = { done: run.done + done, rescored, changed: run.changed + changes.verdicts, skipped };
  return {
    removeSegments: [segment],
    addSegments: [{ ...(rewritten || segment), rescoreFrom: done < posts.length ? first + done : undefined }],
    windows: changes.windows.changes(),
    run: withChangedWindows({ ...run, ...counts }, state, changes),
  };
}
