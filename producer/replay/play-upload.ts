import { messageOf, TagpulseError } from '../../core/base/errors.ts';
import { SECOND, sleep } from '../../core/base/time.ts';
import type { PostLog } from '../../core/ports/log.ts';
import type { Store } from '../../core/ports/store.ts';
import type { Post } from '../../core/posts/post.ts';
import type { SettingsStore } from '../../core/settings/settings.ts';
import { keepDeleted } from '../../core/streams/delete-stream.ts';
import { readFineProgress } from '../../core/streams/progress.ts';
import { isActive } from '../../core/wire/replays.ts';
import { openInput } from '../files/input.ts';
import { PostReader } from '../files/read-posts.ts';
import { Player, type ReadBatch, type Stage, type Update } from './player.ts';
import { type Replay, type ReplayStore, stateOf } from './replay-store.ts';
import type { Uploads } from './uploads.ts';

export interface ReplayServices {
  log: PostLog;
  store: Store;
  settings: SettingsStore;
  replays: ReplayStore;
  uploads: Uploads;
}

function isPassing(error: unknown): boolean {
  if (error instanceof TagpulseError) return error.canRetry || error.code === 'conflict';
  return (error as NodeJS.ErrnoException).code === 'ENOSPC';
}

function logStage(
  { log, store, settings, replays }: ReplayServices,
  { id, stream, streamCreatedAt }: Replay,
  signal: AbortSignal,
): Stage {
  const state: Stage['state'] = async () => {
    const replay = await replays.get(id);
    return replay ? stateOf(replay) : 'stopped';
  };
  const append = async (posts: Post[]): Promise<void> => {
    for (;;) {
      try {
        return await log.append(stream, posts);
      } catch (error) {
        await sleep(SECOND, signal);
        if (!isPassing(error) || signal.aborted || !isActive(await state())) throw error;
      }
    }
  };
  return {
    ...replays.bookmarks.shelfOf({ stream, streamCreatedAt }),
    state,
    async send(posts) {
      await append(posts);
      await keepDeleted(stream, log, store, settings);
    },
    report: async (update) => void (await replays.report(id, update)),
    offsets: () => readFineProgress(log, store),
  };
}

async function* readUpload(uploads: Uploads, replay: Replay, signal: AbortSignal): AsyncGenerator<ReadBatch> {
  const reader = new PostReader({ ...replay.readOptions, skipDuplicates: true, unpackedLimit: uploads.unpackedLimit });
  const held = await uploads.hold(replay.id, signal);
  try {
    const input = await openInput(held.paths[0], replay.name);
    for await (const batch of reader.read(input)) {
      yield { ...batch, tally: reader.tally, fraction: reader.tally.rows > 0 ? input.fraction : 0 };
    }
  } finally {
    held.release();
  }
}

/**
 * Plays an upload from its saved position. That may lag by a second, and the posts since are sent again and dropped
 * as duplicates. Throws if it should be tried again.
 */
export async function playUpload(services: ReplayServices, id: string, signal: AbortSignal): Promise<void> {
  const { replays, uploads } = services;
  const replay = await replays.get(id);
  if (!replay || !isActive(replay.state)) return;
  const { pace, progress } = replay;
  const player = new Player(logStage(services, replay, signal), {
    pace,
    progress,
    signal,
    tempFolder: uploads.scratchFolder,
  });
  let last: Update;
  try {
    const outcome = await player.play(readUpload(uploads, replay, signal));
    // When the service stops, the replay stays under way for the next producer.
    last = { state: outcome !== 'stopped' ? 'finished' : signal.aborted ? 'preparing' : 'stopped', progress };
  } catch (error) {
    if (isPassing(error) || error === signal.reason) throw error;
    last = { state: 'failed', error: messageOf(error), progress };
  }
  if (await replays.get(id)) await replays.report(id, last);
}
