import { withCleanUps } from './clean-ups.ts';
import { processorFeature } from './features/processor.ts';
import { createLogger } from './logger.ts';
import type { ServiceSettings } from './settings.ts';

/** Starts the service, and stops it when `whileRunning` ends. A start that fails is undone as far as it came. */
export function runService(
  config: ServiceSettings,
  version: string,
  whileRunning: (url: string) => Promise<unknown>,
): Promise<void> {
  const logger = createLogger(config.logging);
  return withCleanUps(logger, async (defer) => {
    // In this order, the processor's thread loads its code while this one loads the rest.
    const processor = processorFeature(config, logger, defer);
    const { startService } = await import('./service.ts');
    return whileRunning(await startService({ config, version, logger, processor, defer }));
  });
}
