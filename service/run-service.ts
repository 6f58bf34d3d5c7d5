import { withCleanUps } from './clean-ups.ts';
import { createLogger } from './logger.ts';
import { startService } from './service.ts';
import type { ServiceSettings } from './settings.ts';

/** Starts the service, and stops it when `whileRunning` ends. A start that fails is undone as far as it came. */
export function runService(
  config: ServiceSettings,
  version: string,
  whileRunning: (url: string) => Promise<unknown>,
): Promise<void> {
  const logger = createLogger(config.logging);
  return withCleanUps(logger, async (defer) => whileRunning(await startService({ config, version, logger, defer })));
}
