import { join } from 'node:path';
import type { Arena, Layout } from './arena.ts';
import { kafkaStreamsPeer, limitPeer, runPeer, sparkPeer } from './peers.ts';
import { drainTopic, replayCsv } from './tagpulse.ts';
import { type Pass, quantile } from './usage.ts';
import { type Density, Workload } from './workload.ts';

export const CONTESTANTS = ['tagpulse', 'toward', 'spark', 'streams', 'limit', 'embedded'] as const;
export type Contestant = (typeof CONTESTANTS)[number];

export interface ThroughputOptions {
  texts: string[];
  contestants: Contestant[];
  scenario: string;
  posts: number;
  /** Spark gets only the first posts, or its passes would take hours. */
  sparkPosts: number;
  runs: number;
  peerLayout: Layout;
}

/** The median of each figure, and the range of the rate. */
export interface Result extends Pass {
  slowest: number;
  fastest: number;
}

export function summarise(passes: Pass[]): Result {
  const median = (field: keyof Pass): number =>
    quantile(
      passes.map((pass) => pass[field] ?? 0),
      0.5,
    );
  const rates = passes.map(({ postsPerSecond }) => postsPerSecond);
  return {
    postsPerSecond: median('postsPerSecond'),
    cpuSecondsPerMillion: median('cpuSecondsPerMillion'),
    peakMegabytes: median('peakMegabytes'),
    redisMegabytes: median('redisMegabytes'),
    startUpSeconds: median('startUpSeconds'),
    slowest: Math.min(...rates),
    fastest: Math.max(...rates),
  };
}

/** Runs the contestants in turn on one scenario, such as `dense-10`. In `dense-1000-10`, ten of the tags get all posts. */
export async function* runScenario(arena: Arena, options: ThroughputOptions): AsyncGenerator<[Contestant, Result]> {
  const { texts, posts, sparkPosts, runs, peerLayout } = options;
  const [density, tags, busyTags = tags] = options.scenario.split('-');
  const workloadOf = (count: number): Workload =>
    new Workload(texts, density as Density, Number(tags), count, Number(busyTags));
  const workload = workloadOf(posts);
  const topic = await arena.fill(workload);
  const repeat = async (pass: () => Promise<Pass>): Promise<Pass[]> => {
    const passes: Pass[] = [];
    while (passes.length < runs) passes.push(await pass());
    return passes;
  };
  const run: Record<Contestant, () => Promise<Pass[]>> = {
    tagpulse: () => repeat(() => drainTopic(arena, topic, 'post')),
    toward: () => repeat(() => drainTopic(arena, topic, 'toward')),
    spark: async () =>
      runPeer(arena, await sparkPeer(), await arena.fill(workloadOf(Math.min(posts, sparkPosts)), peerLayout), runs),
    streams: async () =>
      runPeer(
        arena,
        await kafkaStreamsPeer(),
        peerLayout === 'batch' ? topic : await arena.fill(workload, peerLayout),
        runs,
      ),
    limit: async () => runPeer(arena, await limitPeer(), topic, runs),
    embedded: () =>
      arena.withScratch(async (dir) => {
        await workload.writeCsv(join(dir, 'posts.csv'));
        return repeat(() => replayCsv(arena, workload, join(dir, 'posts.csv')));
      }),
  };
  for (const contestant of options.contestants) yield [contestant, summarise(await run[contestant]())];
  await arena.dropTopics();
}
