import { messageOf } from '../../core/base/errors.ts';
import { launcherProblem, launchServices } from '../../tools/services/launcher.ts';
import { launchS3, s3Problem } from '../../tools/services/s3-server.ts';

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

function goWithout(what, problem, cause) {
  if (process.env.CI === 'true') throw new Error(`${what} required under CI=true: ${problem}`, { cause });
  console.warn(`${what} missing, so some suites will be skipped: ${problem}`);
  return problem;
}

const firstLineOf = (error) => messageOf(error).split('\n')[0];

async function provideServices(provide) {
  try {
    const { kafka, redis, close } = fromVariables() ?? (await fromContainers()) ?? (await fromLauncher());
    provide('services', { kafka, redis });
    return close;
  } catch (error) {
    const problem = `no TAGPULSE_KAFKA and TAGPULSE_REDIS, no Docker, and the launcher cannot run (${firstLineOf(error)})`;
    provide('servicesProblem', goWithout('Kafka and Redis are', problem, error));
  }
}

async function provideS3(provide) {
  if (process.env.TAGPULSE_S3_ENDPOINT) return void provide('s3Endpoint', process.env.TAGPULSE_S3_ENDPOINT);
  try {
    const problem = s3Problem();
    if (problem) throw new Error(problem);
    const { endpoint, server } = await launchS3();
    provide('s3Endpoint', endpoint);
    return () => server.kill();
  } catch (error) {
    const problem = `no TAGPULSE_S3_ENDPOINT, and moto cannot run (${firstLineOf(error)})`;
    provide('s3Problem', goWithout('An S3 server is', problem, error));
  }
}

/** Finds or starts the Kafka, Redis and S3 server that the tests share. */
export default async function setup({ provide }) {
  const closers = await Promise.all([provideServices(provide), provideS3(provide)]);
  return () => Promise.all(closers.map((close) => close?.()));
}
