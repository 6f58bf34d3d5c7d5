import { Command, Option } from 'commander';
import { messageOf } from '../../core/base/errors.ts';
import { launcherProblem, launchServices } from './launcher.ts';
import { stopRequested } from './stop-request.ts';

const { brokers } = new Command('npm run services --')
  .description('Runs Apache Kafka and Redis on loopback until it is ended. Their data is then deleted.')
  .addOption(new Option('--brokers <count>', 'Kafka brokers').choices(['1', '3']).default('1'))
  .parse()
  .opts();

async function run(): Promise<void> {
  const problem = launcherProblem();
  if (problem) throw new Error(`Kafka and Redis need Java 17, Maven and redis-server; ${problem}`);
  const stopped = stopRequested();
  const services = await launchServices({ brokers: Number(brokers) });
  console.log(`TAGPULSE_KAFKA=${services.kafka.address}\nTAGPULSE_REDIS=${services.redis.url}`);
  const ended = await Promise.race([stopped, ...services.servers.map((server) => server.exited.then(() => server))]);
  await services.close();
  if (ended) throw new Error(`${ended.name} stopped: ${ended.output.slice(-2000)}`);
}

try {
  await run();
  process.exit(0);
} catch (error) {
  console.error(messageOf(error));
  process.exit(1);
}
