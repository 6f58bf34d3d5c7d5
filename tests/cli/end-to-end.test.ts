import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loadScorer } from '../../sentiment/load-scorer.ts';
import { forEachMode } from '../support/adapters.ts';
import { jsonLines, runCli, tempDir } from '../support/cli.ts';
import { madeUpPosts, mentionsTea, referenceWindows } from '../support/reference.ts';
import { startService } from '../support/service.ts';

const posts = madeUpPosts(4000, { spanMs: 86_400_000 }).map(({ id, time, text }) => ({ id, time, text }));
const scorer = await loadScorer();
const expected = {
  '*': referenceWindows(posts, scorer),
  tea: referenceWindows(posts, scorer, { matches: mentionsTea }),
};
const tagArgs = ['--tag', '*', '--tag', 'tea'];

function writeCsv() {
  const path = join(tempDir(), 'posts.csv');
  const rows = [...posts, ...posts.slice(0, 100)].map(
    ({ id, time, text }) => `${id},${new Date(time).toISOString()},${text}`,
  );
  writeFileSync(path, ['tweet_id,created_at,text', ...rows].join('\n'));
  return path;
}

forEachMode('replaying a file', (mode) => {
  it('gives the reference windows', async () => {
    const service = await startService({ mode, args: mode === 'embedded' ? [] : ['--role', 'api'] });
    if (mode === 'distributed')
      await Promise.all(
        ['processor', 'producer'].map((role) => startService({ like: service, args: ['--role', role] })),
      );
    const replay = await runCli([
      'replay',
      writeCsv(),
      '--url',
      service.url,
      '--stream',
      's',
      '--speed',
      'max',
      ...tagArgs,
    ]);
    expect(replay).toMatchObject({ code: 0 });
    const tags = await service.get('/api/tags');
    expect(
      Object.fromEntries(await Promise.all(tags.map(async ({ id, query }) => [query, await service.windows('s', id)]))),
    ).toEqual(expected);
  });
});

it('analyze gives the reference windows', async () => {
  const { stdout, stderr } = await runCli(['analyze', writeCsv(), '--format', 'jsonl', ...tagArgs]);
  expect(jsonLines(stdout)).toEqual(
    Object.entries(expected).flatMap(([tag, windows]) => windows.map((window) => ({ tag, ...window }))),
  );
  expect(stderr).toContain('100 duplicates');
});

it('analyze gives one total per tag for input without times', async () => {
  const input = 'I love this tea\nI love this tea\nthe train was awful\n';
  const { stdout } = await runCli(['analyze', '-', '--format', 'jsonl', ...tagArgs], { input });
  expect(jsonLines(stdout)).toMatchObject([
    { tag: '*', start: null, count: 3 },
    { tag: 'tea', start: null, count: 2, positive: 2 },
  ]);
  const csv = await runCli(['analyze', '-', '--format', 'csv', '--tag', 'train'], { input });
  expect(csv.stdout).toMatch(
    /^tag,start,count,scored,avgSentiment,positive,neutral,negative\ntrain,,1,1,-[\d.]+,0,0,1\n$/,
  );
});

it('analyze points at the fault in a query', async () => {
  const { code, stderr } = await runCli(['analyze', '-', '--tag', 'tea (a']);
  expect({ code, pointer: stderr.split('\n').slice(1, 3) }).toEqual({ code: 2, pointer: ['  tea (a', '      ^'] });
});
