import { join } from 'node:path';
import { expect, test } from 'vitest';
import { jsonLines, runCli } from '../support/cli.ts';

async function analyze(file, ...args) {
  const { stdout } = await runCli([
    'analyze',
    join(import.meta.dirname, 'fixtures', file),
    '--format',
    'jsonl',
    ...args,
  ]);
  return jsonLines(stdout);
}

test('finds words in every script and form, and none inside a handle or shortcode', async () => {
  const expected = {
    삼성: ['m1'],
    iphone: ['m2'],
    diyarbakır: ['m3'],
    قهوة: ['m4', 'm5'],
    کیک: ['m6'],
    '#synth': ['m7'],
    ラーメン: ['m8'],
    sale: ['m9'],
    kettle: ['m11'],
  };
  const queries = [...Object.keys(expected), 'pokemon', '@kim', 'mastodon', 'blobcat'];
  const windows = await analyze('matching.csv', ...queries.flatMap((query) => ['--tag', query]));
  expect(windows.map(({ tag, count }) => [tag, count])).toEqual(
    Object.entries(expected).map(([query, ids]) => [query, ids.length]),
  );
  expect(windows.map(({ samples }) => samples.map(({ id }) => id))).toEqual(Object.values(expected));
});

test('ignores accents when asked', async () => {
  expect(await analyze('matching.csv', '--tag', 'pokemon', '--ignore-accents')).toMatchObject([{ count: 1 }]);
});

test('takes X’s code for Indonesian as the current one', async () => {
  expect(await analyze('lang-in.csv', '--tag', 'lang:id')).toMatchObject([{ count: 1 }]);
});

test('counts deleted and removed comments without scoring them', async () => {
  const windows = await analyze('reddit-dump-comments.ndjson');
  const total = (field) => windows.reduce((sum, window) => sum + window[field], 0);
  expect(['count', 'scored', 'negative'].map(total)).toEqual([4, 2, 0]);
});
