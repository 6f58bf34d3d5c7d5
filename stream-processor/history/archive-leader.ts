import { setImmediate as nextTurn } from 'node:timers/promises';
import { runAsLeader } from '../../core/async/leader.ts';
import { WorkNotice } from '../../core/async/signals.ts';
import { messageOf } from '../../core/base/errors.ts';
import { SECOND, sleep } from '../../core/base/time.ts';
import type { ArchiveWriter } from '../../core/ports/archive.ts';
import type { Lease, Store } from '../../core/ports/store.ts';
import { SETTINGS_COLLECTION } from '../../core/settings/settings.ts';
import { BlockMerger } from '../block-merger.ts';
import { Flusher } from './flush.ts';
import type { LeaderContext } from './leader-context.ts';
import { Maintenance, type MaintenanceOptions } from './maintenance.ts';

export interface ArchiveLeaderOptions extends MaintenanceOptions {
  store: Store;
  writer: ArchiveWriter;
  signal: AbortSignal;
}

/** Hints may be lost, so each loop also looks for work by itself. */
const IDLE_MS = { flush: 2 * SECOND, upkeep: 2 * SECOND, tidy: 20 * SECOND };
const PAUSE_MS = 100;
/** Loading DuckDB takes a moment, which the first chart should not wait for. */
const START_UP_MS = 2 * SECOND;
const RETRY_MS = SECOND;

/** Keeps the archive, in one process at a time, until the signal aborts. */
export function keepArchive(options: ArchiveLeaderOptions): Promise<void> {
  return runAsLeader({ ...options, name: 'archive' }, (signal, lease) => serveTerm(options, signal, lease));
}

async function serveTerm(options: ArchiveLeaderOptions, signal: AbortSignal, lease: Lease): Promise<void> {
  const { store, writer, logger } = options;
  const wakeups = { flush: new WorkNotice(), upkeep: new WorkNotice(), tidy: new WorkNotice() };
  const term: LeaderContext = { store, writer, lease, signal, onSwap: () => wakeups.tidy.notify() };
  const flusher = new Flusher(term);
  const merger = new BlockMerger(store);
  const upkeep = new Maintenance(term, merger, options);
  let isUpkeepBusy = false;

  async function repeat(job: keyof typeof wakeups, step: () => Promise<boolean>): Promise<void> {
    let isFailing = false;
    while (!signal.aborted) {
      try {
        const isBusy = await step();
        isFailing = false;
        await (isBusy ? nextTurn() : wakeups[job].wait(IDLE_MS[job], signal));
      } catch (error) {
        if (!signal.aborted && !isFailing) logger.warn(`The archive's ${job} will be tried again: ${messageOf(error)}`);
        isFailing = true;
        await sleep(RETRY_MS, signal);
      }
    }
  }

  const unsubscribe = store.subscribe((hint) => {
    if (hint.type === 'windows') wakeups.flush.notify();
    else if (hint.type === 'streams') wakeups.tidy.notify();
    else if (hint.type === 'missed' || hint.collection === SETTINGS_COLLECTION) wakeups.upkeep.notify();
  });
  // Separate loops, so that new posts reach the archive on time during a long backfill.
  await Promise.all([
    repeat('flush', async () => {
      await sleep(Math.max(PAUSE_MS, START_UP_MS - performance.now()), signal);
      return flusher.flush();
    }),
    repeat('upkeep', async () => {
      isUpkeepBusy = await upkeep.step();
      return isUpkeepBusy;
    }),
    merger.run(signal, () => isUpkeepBusy),
    repeat('tidy', async () => {
      await sleep(PAUSE_MS, signal);
      await writer.tidy();
      return false;
    }),
  ]);
  unsubscribe();
  if (!options.signal.aborted) return;
  // A stopped service should leave its latest posts where outside readers find them.
  await flusher.flush(true);
  await writer.tidy();
}
