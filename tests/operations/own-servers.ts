import { afterAll, beforeAll } from 'vitest';
import { launcherProblem, launchServices } from '../../tools/services/launcher.ts';
import { describeUnless } from '../support/services.ts';

/** A suite with a Kafka and a Redis that it may stop. The argument of `suite` is filled in before its tests run. */
export function describeWithOwnServers(name, options, suite) {
  describeUnless(launcherProblem(), name, () => {
    const servers = {};
    beforeAll(async () => {
      Object.assign(servers, await launchServices(options));
    });
    afterAll(() => servers.close?.());
    suite(servers);
  });
}

export function clusterArgs({ kafka, redis }, namespace) {
  return ['--kafka', kafka.address, '--redis', redis.url, '--namespace', namespace];
}

export function teaPosts(from, count) {
  return Array.from({ length: count }, (_, at) => ({ id: `p${from + at}`, time: Date.now(), text: 'good tea' }));
}

/** How many posts the stream `shop` has for the tag, once all are counted. */
export async function countedPosts(service, tag) {
  await service.counted();
  return (await service.windows('shop', tag.id)).reduce((sum, { count }) => sum + count, 0);
}
