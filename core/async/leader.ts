import { messageOf } from '../base/errors.ts';
import { sleep } from '../base/time.ts';
import type { Logger } from '../ports/logger.ts';
import type { Lease, LeaseStore } from '../ports/store.ts';

export interface LeaderOptions {
  store: LeaseStore;
  name: string;
  logger: Logger;
  /** Ends the contest, and the work if it is running. */
  signal: AbortSignal;
  ttlMs?: number;
  /**
   * For work that needs no store and does no harm when run twice. It goes on while the store is away, and when the
   * store is back the other contenders wait one lease's time, so that the leader can renew before they try.
   */
  outlastsOutage?: boolean;
}

/**
 * Runs `work` in one process at a time. Its signal aborts when the lease is lost. Work that throws is started
 * again; the returned promise resolves when the work returns by itself or `options.signal` aborts.
 */
export async function runAsLeader(
  { store, name, logger, signal, ttlMs = 6000, outlastsOutage = false }: LeaderOptions,
  work: (signal: AbortSignal, lease: Lease) => Promise<void>,
): Promise<void> {
  let wasAway = false;
  while (!signal.aborted) {
    const lease = { name, token: crypto.randomUUID() };
    if (outlastsOutage && wasAway) await waitOutOutage(store, lease, ttlMs, signal);
    const isHeld = await store.holdLease(lease, ttlMs).catch(() => undefined);
    wasAway = isHeld === undefined;
    if (isHeld) {
      const term = new AbortController();
      const endTerm = (): void => term.abort();
      signal.addEventListener('abort', endTerm);
      if (signal.aborted) endTerm();
      const renewing = renew(store, lease, ttlMs, term, outlastsOutage);
      try {
        await work(term.signal, lease);
        if (!term.signal.aborted) return;
      } catch (error) {
        if (!term.signal.aborted) logger.warn(`${name} will start again: ${messageOf(error)}`, { err: error });
      } finally {
        endTerm();
        signal.removeEventListener('abort', endTerm);
        await renewing;
        // An unreleased lease expires by itself.
        await store.releaseLease(lease).catch(() => undefined);
      }
    }
    await sleep(Math.min(1000, ttlMs / 3), signal);
  }
}

async function waitOutOutage(store: LeaseStore, unheld: Lease, ttlMs: number, signal: AbortSignal): Promise<void> {
  // Releasing a lease that is not held changes nothing, and shows whether the store answers.
  const isBack = (): Promise<boolean> =>
    store.releaseLease(unheld).then(
      () => true,
      () => false,
    );
  while (!signal.aborted && !(await isBack())) await sleep(ttlMs / 6, signal);
  await sleep(ttlMs, signal);
}

async function renew(
  store: LeaseStore,
  lease: Lease,
  ttlMs: number,
  term: AbortController,
  outlastsOutage: boolean,
): Promise<void> {
  for (;;) {
    await sleep(ttlMs / 3, term.signal);
    if (term.signal.aborted) return;
    if (!(await store.holdLease(lease, ttlMs).catch(() => outlastsOutage))) term.abort();
  }
}
