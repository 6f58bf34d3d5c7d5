import { withTimeout } from '../core/async/signals.ts';
import { messageOf } from '../core/base/errors.ts';
import { createLogger } from './logger.ts';
import { startService } from './service.ts';
import type { ServiceSettings } from './settings.ts';

const CLEAN_UP_TIMEOUT_MS = 8000;

/** Starts the service, and stops it when `whileRunning` ends. A start that fails is undone as far as it came. */
export async function runService(
  config: ServiceSettings,
  version: string,
  whileRunning: (url: string) => Promise<unknown>,
): Promise<void> {
  const logger = createLogger(config.logging);
  const cleanUps: Array<() => unknown> = [];
  try {
    await whileRunning(await startService({ config, version, logger, defer: (cleanUp) => cleanUps.push(cleanUp) }));
  } finally {
    for (const cleanUp of cleanUps.reverse()) {
      await withTimeout(Promise.resolve().then(cleanUp), CLEAN_UP_TIMEOUT_MS).catch((err) => {
        logger.warn(`A part did not stop cleanly: ${messageOf(err)}`, { err });
      });
    }
  }
}
