import { setImmediate as nextTurn } from 'node:timers/promises';
import { DamageError, setAside } from '../../core/archive/damage.ts';
import { DeletionLists } from '../../core/archive/deletion-list.ts';
import { recordUsage } from '../../core/archive/usage.ts';
import { runAsLeader } from '../../core/async/leader.ts';
import { WorkNotice } from '../../core/async/signals.ts';
import { ignoringOutage, messageOf } from '../../core/base/errors.ts';
import { MINUTE, SECOND, sleep } from '../../core/base/time.ts';
import { RESCORING_COLLECTION } from '../../core/documents/rescoring-records.ts';
import type { Segment } from '../../core/ports/catalog.ts';
import type { Hint } from '../../core/ports/store.ts';
import { SETTINGS_COLLECTION } from '../../core/settings/settings.ts';
import { BlockMerger } from '../block-merger.ts';
import type { LeaderContext, LeaderOptions } from './leader-context.ts';
import { Maintenance } from './maintenance.ts';

const IDLE_MS = { maintenance: 2 * SECOND, publishing: 30 * SECOND, sweep: 10 * SECOND };
/** Listing many files takes time, and in a bucket money, so a sweep rests many times as long as it took. */
const SWEEP_REST = { factor: 200, longestMs: MINUTE };
const PAUSE_MS = 50;
const RETRY_MS = SECOND;
const LEASE = 'archive';
const FINISH_MS = 6 * SECOND;

type Loop = keyof typeof IDLE_MS;

/** Looks after the archive's past. Processors add new segments by themselves, so they never wait for it. */
export class ArchiveLeader {
  readonly #context: LeaderContext;
  readonly #notices: Record<Loop, WorkNotice> = {
    maintenance: new WorkNotice(),
    publishing: new WorkNotice(),
    sweep: new WorkNotice(),
  };

  private constructor(options: LeaderOptions) {
    this.#context = { ...options, deletions: new DeletionLists(options.store) };
  }

  /** Leads in one process at a time, until the signal aborts. */
  static run(options: LeaderOptions): Promise<void> {
    return runAsLeader({ ...options, name: LEASE }, (signal) => new ArchiveLeader({ ...options, signal }).#lead());
  }

  /**
   * After this process has written its last segment. Unless another leads by now, outside readers get those too.
   * A process that is alone with its files also deletes the replaced ones, which no query can still need.
   */
  static async finish({ store, editor }: LeaderOptions, isAlone: boolean): Promise<void> {
    const lease = { name: LEASE, token: crypto.randomUUID() };
    if (!(await store.holdLease(lease, FINISH_MS).catch(ignoringOutage))) return;
    try {
      await editor.publish();
      if (isAlone) await editor.sweep(true);
    } finally {
      await store.releaseLease(lease);
    }
  }

  async #lead(): Promise<void> {
    const { store, editor, signal } = this.#context;
    const merger = new BlockMerger(store);
    const maintenance = new Maintenance(this.#context, merger);
    let isBusy = false;
    const unsubscribe = store.subscribe((hint) => this.#hear(hint));
    await Promise.all([
      this.#repeat('maintenance', async () => {
        isBusy = await maintenance.step();
        return isBusy ? 0 : IDLE_MS.maintenance;
      }),
      this.#repeat('publishing', async () => {
        await editor.publish();
        await sleep(PAUSE_MS, signal);
        return IDLE_MS.publishing;
      }),
      this.#repeat('sweep', () => this.#sweep()),
      merger.run(signal, () => isBusy),
    ]);
    unsubscribe();
  }

  #hear(hint: Hint): void {
    const { maintenance, publishing, sweep } = this.#notices;
    if (hint.type === 'catalog' || hint.type === 'streams') publishing.notify();
    if (hint.type === 'streams') sweep.notify();
    const bringsWork =
      hint.type === 'document' && [SETTINGS_COLLECTION, RESCORING_COLLECTION].includes(hint.collection);
    if (hint.type === 'missed' || bringsWork) maintenance.notify();
  }

  /** `step` gives how long to wait before the next, unless a notice comes. */
  async #repeat(loop: Loop, step: () => Promise<number>): Promise<void> {
    const { logger, signal } = this.#context;
    let isFailing = false;
    while (!signal.aborted) {
      try {
        const waitMs = await step();
        isFailing = false;
        await (waitMs > 0 ? this.#notices[loop].wait(waitMs, signal) : nextTurn());
      } catch (err) {
        if (!signal.aborted && !isFailing)
          logger.warn(`The archive's ${loop} will be tried again: ${messageOf(err)}`, { err });
        isFailing = true;
        await sleep(RETRY_MS, signal);
      }
    }
  }

  async #sweep(): Promise<number> {
    const { store, editor } = this.#context;
    const started = performance.now();
    const { bytes, suspects } = await editor.sweep();
    for (const segment of suspects) if (!segment.damage) await this.#examine(segment);
    await recordUsage(store, bytes, Date.now());
    return Math.min(Math.max(IDLE_MS.sweep, (performance.now() - started) * SWEEP_REST.factor), SWEEP_REST.longestMs);
  }

  async #examine(segment: Segment): Promise<void> {
    const { store, editor, logger } = this.#context;
    try {
      const reason = await editor.verify(segment);
      if (reason) throw new DamageError([{ segment, reason }]);
      await editor.matchesOf(segment);
    } catch (error) {
      if (!(error instanceof DamageError)) throw error;
      await setAside(store, error.damages, logger);
    }
  }
}
