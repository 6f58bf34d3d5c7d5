import { once } from 'node:events';
import { WebSocket } from 'ws';
import { sleep } from '../../core/base/time.ts';
import type { LiveMessage } from '../../core/wire/live.ts';
import { type Arena, STREAM } from './arena.ts';
import { clusterArguments, type Served, until, withServed } from './served.ts';
import { quantile } from './usage.ts';
import type { Workload } from './workload.ts';

const REQUESTS_PER_SECOND = 20;
const WARM_UP_SECONDS = 4;

export interface LatencyOptions {
  /** Its posts are sent at `rate`, dated now. */
  workload: Workload;
  rate: number;
  sockets: number;
}

export interface Latency {
  /** What the service really took. */
  rate: number;
  p50: number;
  p99: number;
  /** The mean time of one commit, as the processor's own metrics give it. */
  commitMs: number;
}

/** When a running total of posts was reached. */
type Mark = { time: number; posts: number };

/** For each request and socket: from the 202 until pushed windows add up to all the posts accepted so far. */
export async function measureLatency(arena: Arena, { workload, rate, sockets }: LatencyOptions): Promise<Latency> {
  await arena.emptyRedis();
  const cluster = ['--no-demo', ...clusterArguments(arena, arena.newNamespace())];
  return arena.withScratch((dir) =>
    withServed(dir, [...cluster, '--role', 'processor'], (processor) =>
      withServed(dir, [...cluster, '--role', 'api'], async (api) => {
        await api.track(workload.tags);
        await until(async () => (await fetch(`${processor.url}/readyz`)).ok);
        const viewers = await openViewers(api, sockets);
        const accepted = await sendAtRate(api, workload, rate);
        await until(async () => viewers.every(({ marks }) => marks.at(-1)?.posts === workload.posts));
        for (const { socket } of viewers) socket.terminate();

        const timed = accepted.slice(WARM_UP_SECONDS * REQUESTS_PER_SECOND);
        const delays = viewers.flatMap(({ marks }) =>
          timed.map(({ time, posts }) => (marks.find((mark) => mark.posts >= posts) as Mark).time - time),
        );
        const [first, last] = [timed[0], timed[timed.length - 1]];
        return {
          rate: ((last.posts - first.posts) / (last.time - first.time)) * 1000,
          p50: quantile(delays, 0.5),
          p99: quantile(delays, 0.99),
          commitMs: await meanCommitMs(processor),
        };
      }),
    ),
  );
}

async function meanCommitMs({ url }: Served): Promise<number> {
  const metrics = await (await fetch(`${url}/metrics`)).text();
  const read = (part: string): number =>
    Number(RegExp(`^tagpulse_commit_seconds_${part} (.+)`, 'm').exec(metrics)?.[1]);
  return (read('sum') / read('count')) * 1000;
}

async function openViewers(api: Served, count: number): Promise<Array<{ socket: WebSocket; marks: Mark[] }>> {
  // Every socket gets the same bytes, so each message is parsed once, lest the viewers starve the service.
  const totalAfter = new Map<string, number>();
  const counts = new Map<string, number>();
  let total = 0;
  const totalOf = (data: Buffer): number => {
    const key = `${data.length} ${data.toString('latin1', Math.max(0, data.length - 300))}`;
    if (!totalAfter.has(key)) {
      const message: LiveMessage = JSON.parse(String(data));
      for (const { tagId, start, count: posts } of message.type === 'status' ? [] : message.windows) {
        total += posts - (counts.get(tagId + start) ?? 0);
        counts.set(tagId + start, posts);
      }
      totalAfter.set(key, total);
    }
    return totalAfter.get(key) as number;
  };
  const viewers = Array.from({ length: count }, () => {
    const socket = new WebSocket(`${api.url.replace('http', 'ws')}/api/live?stream=${STREAM}`, {
      skipUTF8Validation: true,
    });
    const marks: Mark[] = [];
    socket.on('message', (data: Buffer) => marks.push({ time: performance.now(), posts: totalOf(data) }));
    return { socket, marks };
  });
  await Promise.all(viewers.map(({ socket }) => once(socket, 'message')));
  return viewers;
}

async function sendAtRate(api: Served, workload: Workload, rate: number): Promise<Mark[]> {
  const size = Math.ceil(rate / REQUESTS_PER_SECOND);
  // Encoded beforehand, for the same reason. Without a time, a post is dated when it arrives.
  const bodies: Array<{ body: Buffer; posts: number }> = [];
  for (let first = 0; first < workload.posts; first += size) {
    const posts = Math.min(size, workload.posts - first);
    const lines = Array.from({ length: posts }, (_, at) =>
      JSON.stringify({ ...workload.post(first + at), time: undefined }),
    );
    bodies.push({ body: Buffer.from(lines.join('\n')), posts });
  }
  const accepted: Mark[] = [];
  const started = performance.now();
  const send = async ({ body, posts }: (typeof bodies)[number], index: number): Promise<void> => {
    await sleep(started + (index * 1000) / REQUESTS_PER_SECOND - performance.now());
    await api.request(`/api/streams/${STREAM}/posts`, {
      method: 'POST',
      headers: { 'content-type': 'application/x-ndjson' },
      body,
    });
    accepted.push({ time: performance.now(), posts: (accepted.at(-1)?.posts ?? 0) + posts });
  };
  await Promise.all(bodies.map(send));
  return accepted;
}
