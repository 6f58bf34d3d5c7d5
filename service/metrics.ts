import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { PostLog } from '../core/ports/log.ts';
import type { Meters } from '../core/ports/meters.ts';
import type { Store } from '../core/ports/store.ts';
import { countUnarchived, readProgress } from '../core/streams/progress.ts';

const BUCKETS = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60];

export function createMetrics(log: PostLog, store: Store): { meters: Meters; registry: Registry } {
  const registry = new Registry();
  const named = (name: string, help: string): { name: string; help: string; registers: Registry[] } => ({
    name: `tagpulse_${name}`,
    help,
    registers: [registry],
  });
  // The default of sampling the event loop every 10 ms would be most of an idle process's work.
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 250 });
  const accepted = new Counter(named('posts_in_total', 'Posts that this process wrote to the log'));
  const rejected = new Counter(named('posts_rejected_total', 'Lines refused at ingest or set aside as dead letters'));
  const counted = new Counter(named('posts_counted_total', 'Posts that this process counted'));
  const duplicates = new Counter(named('posts_duplicate_total', 'Posts dropped because their id was seen before'));
  const commits = new Histogram({ ...named('commit_seconds', 'Time of one commit to the store'), buckets: BUCKETS });
  const pushes = new Histogram({
    ...named('push_delay_seconds', 'From a post reaching the log to its push'),
    buckets: BUCKETS,
  });
  const byModel = (name: string, help: string): Counter => new Counter({ ...named(name, help), labelNames: ['model'] });
  const classified = byModel('classifier_posts_total', 'Posts that a classifier scored for this process');
  const classifierTime = byModel('classifier_seconds_total', 'Time that counting waited for a classifier');
  const clients = new Gauge(named('websocket_clients', 'Open WebSockets'));
  const fromStore = (name: string, help: string, read: () => Promise<number>): Gauge =>
    new Gauge({
      ...named(name, help),
      async collect(): Promise<void> {
        this.set(await read().catch(() => Number.NaN));
      },
    });
  fromStore(
    'lag_records',
    'Log records that are accepted but not counted',
    async () => (await readProgress(log, store)).lag,
  );
  fromStore('unarchived_posts', 'Posts that are counted but not in the archive', () => countUnarchived(store));

  const meters: Meters = {
    accepted: (posts) => accepted.inc(posts),
    rejected: (posts) => rejected.inc(posts),
    committed(posts, repeats, seconds) {
      counted.inc(posts);
      duplicates.inc(repeats);
      commits.observe(seconds);
    },
    classified(model, posts, seconds) {
      classified.inc({ model }, posts);
      classifierTime.inc({ model }, seconds);
    },
    pushed: (seconds) => pushes.observe(seconds),
    clients: (count) => clients.set(count),
  };
  return { meters, registry };
}

/** The same log, with every accepted post metered, whichever producer it came from. */
export function meteredLog(log: PostLog, meters: Meters): PostLog {
  return {
    partitions: log.partitions,
    async append(stream, posts) {
      await log.append(stream, posts);
      meters.accepted(posts.length);
    },
    ends: () => log.ends(),
    read: (resumeAt) => log.read(resumeAt),
    reread: (partition, offset) => log.reread(partition, offset),
    noteCounted: (offsets) => log.noteCounted(offsets),
    ping: () => log.ping(),
    close: () => log.close(),
  };
}
