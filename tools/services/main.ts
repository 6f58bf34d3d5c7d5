import { Command, Option } from 'commander';
import { messageOf } from '../../core/base/errors.ts';
import { launcherProblem, launchServices } from './launcher.ts';
import { launchS3, S3_BUCKET, type S3Server, s3Problem } from './s3-server.ts';
import { stopRequested } from './stop-request.ts';

const { brokers } = new Command('npm run services --')
  .description('Runs Apache Kafka, Redis and an S3 server on loopback until it is ended. Their data is then deleted.')
  .addOption(new Option('--brokers <count>', 'Kafka brokers').choices(['1', '3']).default('1'))
  .parse()
  .opts();

/** Kafka and Redis are of use without it. */
async function tryS3(): Promise<S3Server | undefined> {
  const s3 = s3Problem() ?? (await launchS3().catch(messageOf));
  if (typeof s3 !== 'string') return s3;
  console.error(`Going on without an S3 server: ${s3}`);
  return undefined;
}

async function run(): Promise<void> {
  const problem = launcherProblem();
  if (problem) throw new Error(`Kafka and Redis need Java 17, Maven and redis-server; ${problem}`);
  const stopped = stopRequested();
  const [services, s3] = await Promise.all([launchServices({ brokers: Number(brokers) }), tryS3()]);
  console.log(`TAGPULSE_KAFKA=${services.kafka.address}\nTAGPULSE_REDIS=${services.redis.url}`);
  if (s3) {
    console.log(`TAGPULSE_S3_ENDPOINT=${s3.endpoint}`);
    console.error(`The S3 server has the bucket "${S3_BUCKET}", and takes any credentials.`);
  }
  const servers = s3 ? [...services.servers, s3.server] : services.servers;
  const ended = await Promise.race([stopped, ...servers.map((server) => server.exited.then(() => server))]);
  await Promise.all([services.close(), s3?.server.kill()]);
  if (ended) throw new Error(`${ended.name} stopped: ${ended.output.slice(-2000)}`);
}

try {
  await run();
  process.exit(0);
} catch (error) {
  console.error(messageOf(error));
  process.exit(1);
}
