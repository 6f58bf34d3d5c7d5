// Latency and memory of the history routes, through HTTP, on an embedded service that holds the given number of posts.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { sleep } from '../core/base/time.ts';
import { BIN, requestBodies } from './history-load.ts';

const options = new Command('history')
  .option('--posts <count>', 'how many posts to archive', Number, 1_500_000)
  .option('--file <file>', 'where to take texts, times and authors from (default: generated)')
  .option('--runs <count>', 'how often to ask each question', Number, 3)
  .option('--no-exports', 'leave out the exports, which take longest')
  .parse()
  .opts();

const STREAM = '/api/streams/bench';
const QUESTIONS = {
  'Chart of the whole range, by hour': 'windows?tag=all&step=1h',
  'Chart of the whole range, by day': 'windows?tag=all&step=1d',
  'Drill-down by time': 'posts?tag=work',
  'Drill-down by score': 'posts?tag=all&sentiment=negative&sort=score&order=asc',
  'Drill-down by reach': 'posts?tag=all&sort=reach',
  Preview: 'preview?query=coffee',
  Hashtags: 'trends/hashtags',
  'Telling words': 'trends/words?tag=all',
  'Share of voice': 'trends/share',
  Days: 'summaries/days?timezone=America/New_York',
  Topics: 'summaries/topics',
  'Authors by posts': 'summaries/authors?sentiment=negative',
  'Authors by followers': 'summaries/authors?by=followers',
  Languages: 'summaries/languages',
  Fields: 'summaries/fields',
};

const dataDir = mkdtempSync(join(tmpdir(), 'tagpulse-bench-'));
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('TAGPULSE_')));
const service = spawn(process.execPath, [BIN, 'serve', '--port', '0', '--no-demo', '--data', dataDir], {
  env,
  stdio: ['ignore', 'pipe', 'inherit'],
});
const exited = once(service, 'exit');
const url = /http:\S+/.exec(String(await Promise.race([once(service.stdout, 'data'), exited])))?.[0];

async function request(path: string, body?: string | object): Promise<Response> {
  const isLines = typeof body === 'string';
  const headers = { 'content-type': isLines ? 'application/x-ndjson' : 'application/json' };
  const post = body && { method: 'POST', headers, body: isLines ? body : JSON.stringify(body) };
  const response = await fetch(url + path, post || {});
  if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
  return response;
}

async function call<Answer>(path: string, body?: string | object): Promise<Answer> {
  return (await (await request(path, body)).json()) as Answer;
}

/** Linux only. */
function residentMb(): number {
  const status = `/proc/${service.pid}/status`;
  return existsSync(status) ? Number(/VmRSS:\s*(\d+)/.exec(readFileSync(status, 'utf8'))?.[1]) / 1024 : Number.NaN;
}

/** Prints a row. Meanwhile it keeps asking for `/healthz`, whose slowest answer shows how long the event loop stalled. */
async function measure(name: string, runs: number, work: () => Promise<unknown>): Promise<void> {
  let [peakMb, slowest, isWorking] = [0, 0, true];
  const watching = (async () => {
    for (; isWorking; await sleep(25)) {
      const asked = performance.now();
      await call('/healthz');
      slowest = Math.max(slowest, performance.now() - asked);
      peakMb = Math.max(peakMb, residentMb());
    }
  })();
  const times: number[] = [];
  try {
    for (let run = 0; run < runs; run++) {
      const started = performance.now();
      await work();
      times.push(performance.now() - started);
    }
  } finally {
    isWorking = false;
    await watching;
  }
  const figures = [times.toSorted((a, b) => a - b)[runs >> 1], Math.max(...times), slowest, peakMb];
  console.log(`| ${name} | ${figures.map(Math.round).join(' | ')} |`);
}

async function load(): Promise<void> {
  for await (const body of requestBodies(options.posts, options.file)) await call(`${STREAM}/posts`, body);
  for (; ; await sleep(100)) {
    const { lag, unarchived } = await call<{ lag: number; unarchived: number }>('/api/progress');
    if (lag + unarchived === 0) return;
  }
}

async function backfill(query: string, twinId: string): Promise<void> {
  const { id } = await call<{ id: string }>('/api/tags', { query });
  while ((await call<unknown[]>('/api/backfills')).length > 0) await sleep(100);
  const days = async (tag: string): Promise<string> => (await request(`${STREAM}/windows?tag=${tag}&step=1d`)).text();
  if ((await days(id)) !== (await days(twinId))) throw new Error(`The backfill of ${query} differs from its twin`);
}

async function countBySql(): Promise<void> {
  const sql = 'SELECT sentiment, count(*), avg(score) FROM posts GROUP BY sentiment';
  const { rows } = await call<{ rows: Array<[string, number]> }>('/api/sql', { sql });
  const total = rows.reduce((sum, [, count]) => sum + count, 0);
  if (total !== options.posts) throw new Error(`The archive holds ${total} posts`);
}

async function download(format: string): Promise<void> {
  await (await request(`${STREAM}/export/posts?format=${format}`)).body?.pipeTo(new WritableStream());
}

try {
  if (!url) throw new Error('The service did not start');
  console.log(
    `| ${options.posts} posts | Median, ms | Slowest, ms | Slowest /healthz, ms | Service's peak memory, MB |`,
  );
  console.log('|---|---|---|---|---|');
  for (const query of ['*', 'work']) await call('/api/tags', { query });
  await measure('Send, count and archive', 1, load);
  for (const [name, path] of Object.entries(QUESTIONS)) {
    await measure(name, options.runs, async () => (await request(`${STREAM}/${path}`)).arrayBuffer());
  }
  await measure('SQL, grouped by label', options.runs, countBySql);
  await measure('Backfill of one word', 1, () => backfill('work', 'work'));
  await measure('Backfill of every post', 1, () => backfill('*', 'all'));
  for (const format of options.exports ? ['csv', 'parquet'] : [])
    await measure(`Export as ${format}`, 1, () => download(format));
} finally {
  service.kill();
  await exited;
  rmSync(dataDir, { recursive: true, force: true });
}
