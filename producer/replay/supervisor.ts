import { setMaxListeners } from 'node:events';
import { runAsLeader } from '../../core/async/leader.ts';
import { untilAborted, WorkNotice } from '../../core/async/signals.ts';
import { messageOf } from '../../core/base/errors.ts';
import { SECOND } from '../../core/base/time.ts';
import type { Logger } from '../../core/ports/logger.ts';
import { isActive } from '../../core/wire/replays.ts';
import { playUpload, type ReplayServices } from './play-upload.ts';
import { REPLAYS_COLLECTION, type Replay } from './replay-store.ts';
import type { UploadUse } from './uploads.ts';

const CHECK_INTERVAL = 5 * SECOND;

function useOfUpload(replay: Replay | undefined): UploadUse {
  if (!replay) return 'unused';
  if (isActive(replay.state)) return 'needed';
  return replay.state === 'finished' ? 'played' : 'dropped';
}

/** Contends for every uploaded replay that is under way, and clears up after those that have ended. */
export async function superviseReplays(services: ReplayServices, logger: Logger, signal: AbortSignal): Promise<void> {
  const { store, replays, uploads } = services;
  const running = new Map<string, Promise<void>>();
  // Every replay listens to the signal.
  setMaxListeners(0, signal);
  const news = new WorkNotice();
  const unsubscribe = store.subscribe((hint) => {
    if (hint.type === 'missed' || (hint.type === 'document' && hint.collection === REPLAYS_COLLECTION)) news.notify();
  });

  const check = async (): Promise<void> => {
    for (const { id, origin, state } of await replays.all()) {
      if (origin !== 'upload' || !isActive(state) || running.has(id)) continue;
      const contest = runAsLeader({ store, name: `replay-${id}`, logger, signal }, (term) =>
        playUpload(services, id, term),
      );
      running.set(
        id,
        contest.finally(() => running.delete(id)),
      );
    }
    await untilAborted(
      uploads.sweep(async (id) => useOfUpload(await replays.get(id))),
      signal,
    );
  };

  let lastProblem: string | undefined;
  while (!signal.aborted) {
    try {
      await check();
      lastProblem = undefined;
    } catch (err) {
      const problem = messageOf(err);
      if (problem !== lastProblem && !signal.aborted) logger.warn(`Replays are waiting: ${problem}`, { err });
      lastProblem = problem;
    }
    await news.wait(CHECK_INTERVAL, signal);
  }
  unsubscribe();
  await Promise.all(running.values());
}
