import { withTimeout } from '../core/async/signals.ts';
import { messageOf } from '../core/base/errors.ts';
import type { Logger } from '../core/ports/logger.ts';

const CLEAN_UP_TIMEOUT_MS = 8000;

/** Registers what must be undone when the service stops or fails to start. */
export type Defer = (cleanUp: () => unknown) => void;

/** However `work` ends, what it has deferred is run in reverse order. */
export async function withCleanUps(logger: Logger, work: (defer: Defer) => Promise<unknown>): Promise<void> {
  const cleanUps: Array<() => unknown> = [];
  try {
    await work((cleanUp) => cleanUps.push(cleanUp));
  } finally {
    for (const cleanUp of cleanUps.reverse()) {
      await withTimeout(Promise.resolve().then(cleanUp), CLEAN_UP_TIMEOUT_MS).catch((err) => {
        logger.warn(`A part did not stop cleanly: ${messageOf(err)}`, { err });
      });
    }
  }
}
