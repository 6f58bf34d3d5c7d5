// node dist/bench/reader.js [FILE...] [--megabytes 200]
// Without files it generates a Sentiment140-like CSV and a JSON array of that size. Each run has its own process.
import { execFileSync } from 'node:child_process';
import { appendFileSync, createReadStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { toIso } from '../core/base/time.ts';
import type { Post } from '../core/posts/post.ts';
import { demoPosts } from '../producer/demo/generator.ts';
import { openInput } from '../producer/files/input.ts';
import { PostReader } from '../producer/files/read-posts.ts';
import { TimeSorter } from '../producer/replay/time-sorter.ts';

async function read(path: string, sorter?: TimeSorter): Promise<number> {
  const reader = new PostReader();
  for await (const { posts } of reader.read(await openInput(path))) await sorter?.add(posts);
  for await (const _ of sorter?.sorted() ?? []);
  await sorter?.close();
  return reader.tally.rows;
}

async function splitWithPapaparse(path: string): Promise<number> {
  const { default: papa } = await import('papaparse');
  let rows = 0;
  const chunk = ({ data }: { data: unknown[] }): void => {
    rows += data.length;
  };
  await new Promise((complete, error) => papa.parse(createReadStream(path, 'utf8'), { chunk, complete, error }));
  return rows;
}

const JOBS: Record<string, (path: string) => Promise<number>> = {
  'read as posts': read,
  'read and sort by time': (path) => read(path, new TimeSorter()),
  'papaparse, cells only': splitWithPapaparse,
};

function sentiment140Row({ time, author, text }: Post, id: number): string {
  const [weekday, day, month, year, clock] = new Date(time).toUTCString().replace(',', '').split(' ');
  // The original has no emoji.
  const ascii = text.replace(/[^ -~]/g, '');
  return `"0","${id}","${weekday} ${month} ${day} ${clock} PDT ${year}","NO_QUERY","${author}","${ascii}"\n`;
}

function jsonItem({ time, author, text }: Post, id: number): string {
  return `${JSON.stringify({ id, created_at: toIso(time), text, username: author })},`;
}

function generate(
  path: string,
  bytes: number,
  format: (post: Post, id: number) => string,
  [start, end] = ['', ''],
): string {
  const posts = demoPosts(20_000);
  let id = 1_400_000_000;
  appendFileSync(path, start);
  for (let written = 0; written < bytes; ) {
    const block = posts.map((post) => format(post, id++)).join('');
    written += block.length;
    appendFileSync(path, written < bytes ? block : block.replace(/,$/, '') + end);
  }
  return path;
}

const { values, positionals } = parseArgs({
  options: { megabytes: { type: 'string', default: '200' }, job: { type: 'string' } },
  allowPositionals: true,
});

if (values.job) {
  const [started, cpuBefore] = [performance.now(), process.cpuUsage()];
  const rows = await JOBS[values.job](positionals[0]);
  const { user, system } = process.cpuUsage(cpuBefore);
  const figures = {
    rows,
    'rows a second': Math.round((rows * 1000) / (performance.now() - started)),
    'CPU µs a row': Number(((user + system) / rows).toFixed(2)),
    'peak MB': Math.round(process.resourceUsage().maxRSS / 1024),
  };
  console.log(JSON.stringify(figures));
} else {
  const folder = mkdtempSync(join(tmpdir(), 'tagpulse-bench-'));
  const bytes = Number(values.megabytes) * 2 ** 20;
  try {
    const paths =
      positionals.length > 0
        ? positionals
        : [
            generate(join(folder, 'posts.csv'), bytes, sentiment140Row),
            generate(join(folder, 'posts.json'), bytes, jsonItem, ['[', ']']),
          ];
    const results = paths.flatMap((path) =>
      Object.keys(JOBS)
        .filter((job) => JOBS[job] !== splitWithPapaparse || path.endsWith('.csv'))
        .map((job) => {
          const output = execFileSync(process.execPath, [process.argv[1], '--job', job, path], { encoding: 'utf8' });
          return { file: basename(path), job, ...JSON.parse(output) };
        }),
    );
    console.table(results);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
