import { createReadStream } from 'node:fs';
import type { TagSentiment } from '../../core/query/syntax.ts';
import { SettingsStore } from '../../core/settings/settings.ts';
import { withTag } from '../../core/settings/tags.ts';
import { RedisStore } from '../../storage/redis/redis-store.ts';
import { type Arena, STREAM, type Topic } from './arena.ts';
import { clusterArguments, until, withServed } from './served.ts';
import { type Pass, peakMegabytes, startPass } from './usage.ts';
import type { Workload } from './workload.ts';

/** A process can drain a topic only once, so its first posts stand in for the warm-up pass that the peers get. */
const WARM_UP_SHARE = 0.1;

/** A new process drains the filled topic. The time runs from its warm-up until the archive holds every post. */
export async function drainTopic(arena: Arena, { namespace, workload }: Topic, sentiment: TagSentiment): Promise<Pass> {
  await arena.emptyRedis();
  const store = await RedisStore.open({ url: arena.redisUrl, namespace });
  await new SettingsStore(store).update((empty) =>
    workload.tags.reduce((settings, tag) => withTag(settings, { query: `#${tag}`, sentiment }), empty),
  );
  await store.close();

  const launched = performance.now();
  return arena.withScratch((dir) =>
    withServed(dir, ['--no-demo', ...clusterArguments(arena, namespace)], async (served) => {
      await until(async () => (await served.postsCounted()) > 0);
      const startUpSeconds = (performance.now() - launched) / 1000;
      let before = 0;
      await until(async () => {
        before = await served.postsCounted();
        return before >= workload.posts * WARM_UP_SHARE;
      });
      const endPass = startPass(served.pid, arena.serverPids, startUpSeconds);
      await served.untilArchived(workload.posts);
      const pass = { ...endPass(workload.posts - before), redisMegabytes: peakMegabytes([arena.redisPid]) };
      workload.check('Tagpulse', await served.counts());
      return pass;
    }),
  );
}

/** The time runs from the start of the upload until the archive holds every post. */
export function replayCsv(arena: Arena, workload: Workload, csv: string): Promise<Pass> {
  const launched = performance.now();
  return arena.withScratch((dir) =>
    withServed(dir, ['--no-demo'], async (served) => {
      const startUpSeconds = (performance.now() - launched) / 1000;
      await served.track(workload.tags);
      const endPass = startPass(served.pid, [], startUpSeconds);
      const body = createReadStream(csv, { highWaterMark: 1 << 20 });
      await served.request(`/api/replays?stream=${STREAM}&speed=max`, {
        method: 'POST',
        headers: { 'content-type': 'text/csv' },
        body,
        duplex: 'half',
      });
      await served.untilArchived(workload.posts);
      const pass = endPass(workload.posts);
      workload.check('Tagpulse embedded', await served.counts());
      return pass;
    }),
  );
}
