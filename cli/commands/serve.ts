import type { Command, OptionValues } from 'commander';
import { withTimeout } from '../../core/async/signals.ts';
import { messageOf } from '../../core/base/errors.ts';
import { alertsFeature } from '../../service/features/alerts.ts';
import { demoFeature } from '../../service/features/demo.ts';
import { historyFeature } from '../../service/features/history.ts';
import { replaysFeature } from '../../service/features/replays.ts';
import { scoringFeature } from '../../service/features/scoring.ts';
import { sourcesFeature } from '../../service/features/sources.ts';
import { trainingFeature } from '../../service/features/training.ts';
import { accessOptions } from '../access-options.ts';
import { addOptionsWithVariables, serviceOptions } from '../serve/serve-options.ts';
import { stderrLogger as logger } from '../serve/stderr-logger.ts';

/** They stop in reverse order, so producers stop before the parts that they feed. */
const features = [
  historyFeature,
  scoringFeature,
  trainingFeature,
  alertsFeature,
  sourcesFeature,
  replaysFeature,
  demoFeature,
];
const CLEAN_UP_TIMEOUT_MS = 8000;

export function addServeCommand(program: Command): void {
  const command = program.command('serve').description('run the service and its dashboard');
  addOptionsWithVariables(command, [
    ...serviceOptions,
    ...accessOptions,
    ...features.flatMap(({ options }) => options),
  ]);
  command.action((options: OptionValues) => serve(options, program.version() as string));
}

async function serve(options: OptionValues, version: string): Promise<void> {
  const { startService } = await import('../../service/service.ts');
  const cleanUps: Array<() => unknown> = [];
  try {
    const url = await startService({ options, features, version, logger, defer: (cleanUp) => cleanUps.push(cleanUp) });
    // The handlers stay, because npm passes on a signal that the terminal has already delivered.
    const stopped = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
    console.log(`Tagpulse is running at ${url}`);
    await stopped;
  } finally {
    for (const cleanUp of cleanUps.reverse()) {
      await withTimeout(Promise.resolve().then(cleanUp), CLEAN_UP_TIMEOUT_MS).catch((error) => {
        logger.warn(`A part did not stop cleanly: ${messageOf(error)}`);
      });
    }
    // A client that is still retrying a dead server must not keep the process alive.
    setTimeout(() => process.exit(), 200).unref();
  }
}
