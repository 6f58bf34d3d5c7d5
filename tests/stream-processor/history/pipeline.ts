import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { backfillProgress } from '../../../api/routes/history/backfill-progress.ts';
import { DeletionLists } from '../../../core/archive/deletion-list.ts';
import { DAY } from '../../../core/base/time.ts';
import { silentLogger } from '../../../core/ports/logger.ts';
import { tagsIn } from '../../../core/settings/tag-scope.ts';
import { requireTag } from '../../../core/settings/tags.ts';
import { parseWindowRetention } from '../../../core/streams/retention.ts';
import { ensureStream } from '../../../core/streams/stream.ts';
import { loadScorer } from '../../../sentiment/load-scorer.ts';
import { openArchive } from '../../../storage/archive/open-archive.ts';
import { ArchiveLeader } from '../../../stream-processor/history/archive-leader.ts';
import { StreamState } from '../../../stream-processor/history/leader-context.ts';
import {
  eventually,
  openAdapters,
  startProcessor,
  storedWindows,
  untilArchived,
  withMethods,
} from '../../support/adapters.ts';

export const FOR_EVER = { windows: parseWindowRetention('forever'), archive: Infinity, xText: Infinity };

/** A processor and an archive on real adapters. The test decides when a leader runs. Nothing here hides deleted posts. */
export async function openPipeline(
  mode,
  { graceMs = undefined, subfolder = '', scorers = (_model, _corrections) => loadScorer('afinn') } = {},
) {
  const adapters = await openAdapters(mode, { partitions: 2, subfolder });
  const { log, store, files, settings, dataDir } = adapters;
  const folder = join(dataDir, 'archive');
  const sqlLimits = { timeoutMs: 60_000, memoryMb: 256, rows: 1000 };
  const openAnother = async (overrides = {}) => {
    const opened = await openArchive({ dataDir, files, store, logger: silentLogger, sqlLimits, graceMs, ...overrides });
    onTestFinished(opened.close);
    return opened;
  };
  const archive = await openAnother();
  const { editor } = archive;
  const { stop: stopProcessor } = startProcessor(adapters, { scorers });
  const signal = new AbortController().signal;
  const options = {
    log,
    store,
    files,
    settings,
    editor,
    signal,
    scorers,
    logger: silentLogger,
    retention: FOR_EVER,
    eraseWithinMs: DAY,
  };
  const segmentsOf = async (stream) => (await store.segments()).filter((segment) => segment.stream === stream);
  const select = async (stream) => ({
    ...{ segments: await segmentsOf(stream), tags: tagsIn((await settings.read()).tags, stream) },
    ...{ deletions: { ids: [] }, filter: {}, signal },
  });

  return {
    ...adapters,
    ...archive,
    folder,
    openAnother,
    stopProcessor,
    segmentsOf,
    select,
    /** Resolves when the posts are in a segment. */
    async count(stream, posts, kind = 'live') {
      await ensureStream(store, stream, kind);
      await log.append(stream, posts);
      await untilArchived(adapters);
    },
    /** Starts the real leader, with any of its parts replaced, until the test ends. */
    lead(overrides = {}) {
      const stopping = new AbortController();
      const running = ArchiveLeader.run({ ...options, ...overrides, signal: stopping.signal });
      onTestFinished(() => {
        stopping.abort();
        return running;
      });
    },
    /** With `stateOf`, for running the leader's jobs one at a time. */
    context: (overrides = {}) => ({ ...options, deletions: new DeletionLists(store), ...overrides }),
    stateOf: async (stream) => StreamState.read(options, await store.stream(stream)),
    tidy: () => editor.publish().then(() => editor.sweep()),
    settled: () => eventually(async () => (await backfillProgress(store, settings)).length === 0, 'the backfill'),
    async posts(stream) {
      const posts = [];
      for await (const batch of archive.exporter.posts(await select(stream))) posts.push(...batch);
      return posts;
    },
    async windows(stream, tagId, step = '5s') {
      const { series } = requireTag(await settings.read(), tagId);
      return storedWindows(withMethods(store, { deletedAmong: async () => new Set() }), stream, series, step, files);
    },
    namesIn: (path) => readdirSync(join(folder, path)),
  };
}
