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
}

/**
 * Runs `work` in one process at a time. Its signal aborts when the lease is lost. Work that throws is started
 * again; the returned promise resolves when the work returns by itself or `options.signal` aborts.
 */
export async function runAsLeader(
  { store, name, logger, signal, ttlMs = 6000 }: LeaderOptions,
  work: (signal: AbortSignal, lease: Lease) => Promise<void>,
): Promise<void> {
  while (!signal.aborted) {
    const lease = { name, token: crypto.randomUUID() };
    if (await store.holdLease(lease, ttlMs).catch(() => false)) {
      const term = new AbortController();
      const endTerm = (): void => term.abort();
      signal.addEventListener('abort', endTerm);
      if (signal.aborted) endTerm();
      const renewing = renew(store, lease, ttlMs, term);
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

async function renew(store: LeaseStore, lease: Lease, ttlMs: number, term: AbortController): Promise<void> {
  for (;;) {
    await sleep(ttlMs / 3, term.signal);
    if (term.signal.aborted) return;
    if (!(await store.holdLease(lease, ttlMs).catch(() => false))) term.abort();
  }
}
