import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { silentLogger } from '../../../core/ports/logger.ts';
import { requireTag } from '../../../core/settings/tags.ts';
import { parseWindowRetention } from '../../../core/streams/retention.ts';
import { ensureStream } from '../../../core/streams/stream.ts';
import { readWindows } from '../../../core/windows/read-windows.ts';
import { toWireWindow } from '../../../core/windows/to-wire.ts';
import { openArchive } from '../../../storage/archive/open-archive.ts';
import { keepArchive } from '../../../stream-processor/history/archive-leader.ts';
import { eventually, openAdapters, startProcessor, untilCounted } from '../../support/adapters.ts';

export const FOR_EVER = { windows: parseWindowRetention('forever'), archive: Infinity, xText: Infinity };

/** A processor and an archive on real adapters. The test decides when a keeper runs. */
export async function openPipeline(mode, { graceMs = undefined, subfolder = 'archive' } = {}) {
  const adapters = await openAdapters(mode, { partitions: 2 });
  const { log, store, settings } = adapters;
  const folder = join(adapters.dataDir, subfolder);
  const sqlLimits = { timeoutMs: 60_000, memoryMb: 256, rows: 1000 };
  const archive = await openArchive({ folder, store, logger: silentLogger, sqlLimits, graceMs });
  onTestFinished(archive.close);
  startProcessor(adapters);
  const partsOf = async (stream) => (await store.parts()).filter((part) => part.stream === stream);
  const signal = new AbortController().signal;
  const select = async (stream) => ({ parts: await partsOf(stream), deletedIds: [], filter: {}, signal });

  return {
    ...adapters,
    ...archive,
    folder,
    partsOf,
    select,
    async count(stream, posts, kind = 'live') {
      await ensureStream(store, stream, kind);
      await log.append(stream, posts);
      await untilCounted(adapters);
    },
    /** Starts the real keeper, with any of its parts replaced. Returns what stops it. */
    keep(overrides = {}) {
      const stopping = new AbortController();
      const options = { log, store, settings, writer: archive.writer, logger: silentLogger, retention: FOR_EVER };
      const running = keepArchive({ ...options, ...overrides, signal: stopping.signal });
      const stop = () => {
        stopping.abort();
        return running;
      };
      onTestFinished(stop);
      return stop;
    },
    /** For running the keeper's jobs one at a time. */
    async takeTerm() {
      const lease = { name: 'archive', token: 'test' };
      await store.holdLease(lease, 600_000);
      return { store, writer: archive.writer, lease, signal, onSwap() {} };
    },
    settled: () =>
      eventually(async () => {
        const { tagVersion } = await settings.read();
        return (await store.outbox()).length === 0 && (await store.parts()).every((p) => p.tagVersion === tagVersion);
      }, 'the archive to be up to date'),
    async posts(stream) {
      const posts = [];
      for await (const batch of archive.exporter.posts(await select(stream))) posts.push(...batch);
      return posts;
    },
    /** As stored, with no sample hidden. */
    async windows(stream, tagId, step = '5s') {
      const { series } = requireTag(await settings.read(), tagId);
      const windows = [];
      for await (const batch of readWindows(store, { stream, series, step })) windows.push(...batch);
      return windows.map((window) => toWireWindow(window));
    },
    files: (path) => readdirSync(join(folder, path)),
  };
}

/** The object with some methods replaced. */
export function withMethods(target, methods) {
  return new Proxy(target, { get: (_, name) => methods[name] ?? target[name].bind(target) });
}
