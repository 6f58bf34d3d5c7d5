import { messageOf } from '../../core/base/errors.ts';
import { launcherProblem, launchServices } from '../../tools/services/launcher.ts';

function fromVariables() {
  const { TAGPULSE_KAFKA: kafka, TAGPULSE_REDIS: redis } = process.env;
  return kafka && redis ? { kafka, redis } : undefined;
}

async function fromContainers() {
  const { startContainers } = await import('../../tools/services/containers.ts');
  return startContainers().catch((error) => console.warn(`The containers did not start: ${messageOf(error)}`));
}

async function fromLauncher() {
  const problem = launcherProblem();
  if (problem) throw new Error(problem);
  const { kafka, redis, close } = await launchServices();
  return { kafka: kafka.address, redis: redis.url, close };
}

/** Finds or starts the Kafka and Redis that the tests share. */
export default async function setup({ provide }) {
  try {
    const { kafka, redis, close } = fromVariables() ?? (await fromContainers()) ?? (await fromLauncher());
    provide('services', { kafka, redis });
    return close;
  } catch (error) {
    const cause = messageOf(error).split('\n')[0];
    const problem = `no TAGPULSE_KAFKA and TAGPULSE_REDIS, no Docker, and the launcher cannot run (${cause})`;
    if (process.env.CI === 'true')
      throw new Error(`Kafka and Redis are required under CI=true: ${problem}`, { cause: error });
    console.warn(`The suites that need Kafka and Redis will be skipped: ${problem}`);
    provide('servicesProblem', problem);
  }
}
