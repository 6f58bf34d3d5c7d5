import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { runCli, tempDir } from '../support/cli.ts';
import { csvOf, labelledRows, writeCsv } from '../support/labelled.ts';

function workspace(rows = labelledRows(120)) {
  const cwd = tempDir();
  writeCsv(cwd, 'posts.csv', rows);
  const run = (line, input = '') => runCli(line.split(' '), { cwd, input });
  return { cwd, run, read: (name) => readFileSync(join(cwd, name), 'utf8') };
}

const parseCsv = (text) => Papa.parse(text, { header: true, skipEmptyLines: true }).data;

test('a trained model is evaluated, reported, and used by predict and score', async () => {
  const { run, read } = workspace();
  const trained = await run('train posts.csv --out m.model --stem --split 75/25');
  expect(trained).toMatchObject({ code: 0, stderr: expect.stringContaining('] 100%') });
  expect(trained.stdout).toMatch(/30 rows scored.*Accuracy +100.00%.*Confusion matrix/s);

  const evaluated = await run('evaluate - --model m.model --json --report r.html', csvOf(labelledRows(30)));
  expect(JSON.parse(evaluated.stdout)).toMatchObject({ rows: 30, accuracy: 1, auc: 1 });
  expect(read('r.html').match(/<polyline/g)).toHaveLength(3);

  const rows = [
    { text: '=1+1 was rude', balance: -5, score: 'x' },
    { text: 'so "very",\nlovely', balance: 2, score: 'y' },
  ];
  expect(parseCsv((await run('predict - --model m.model', csvOf(rows))).stdout)).toMatchObject([
    {
      text: "'=1+1 was rude",
      balance: '-5',
      score: 'x',
      prediction: 'negative',
      score_2: expect.stringMatching(/^-0\./),
    },
    { text: 'so "very",\nlovely', prediction: 'positive' },
  ]);
  expect(JSON.parse((await run('score --model m.model superb')).stdout).label).toBe('positive');
});

test('a topic model is evaluated on its own column, not on the sentiment beside it', async () => {
  const { run } = workspace();
  await run('train posts.csv --out m.model --label-column topic --algorithm bayes');
  const { classes, accuracy } = JSON.parse((await run('evaluate posts.csv --model m.model --json')).stdout);
  expect([classes.map(({ label }) => label), accuracy]).toEqual([['food', 'travel'], 1]);
});

test('a numeric target is reported beside the mean, and its model needs its columns', async () => {
  const { run, read } = workspace();
  const { stdout } = await run('train posts.csv --out m.model --label-column likes --feature-columns followers,topic');
  expect(stdout).toMatch(/RMSE +MAE +R²\nRegression tree .* 0\.9\d+\nMean baseline/);
  await run('predict posts.csv --model m.model --out p.csv');
  expect(Math.max(...parseCsv(read('p.csv')).map((row) => Math.abs(row.prediction - row.likes)))).toBeLessThan(15);
  expect((await run('predict - --model m.model', 'text\nthe soup was fine\n')).stderr).toContain('followers');
});

test('labels made by a model give agreement, never accuracy', async () => {
  const { run, read } = workspace(labelledRows(90).map(({ text }) => ({ text })));
  expect((await run('train posts.csv --out m.model')).stderr).toContain('--label-with');
  const { stdout } = await run('train posts.csv --out m.model --label-with afinn --report r.html');
  const compared = await run('train posts.csv --label-with afinn --compare --folds 2');
  const json = await run('evaluate posts.csv --label-with afinn --json');
  for (const report of [stdout, read('r.html'), compared.stdout, json.stdout]) {
    expect(report).toMatch(/agreement/i);
    expect(report).not.toMatch(/accuracy/i);
  }
  expect(compared.stdout.match(/^(logistic|bayes|svm|tree) +(yes|no) /gm)).toHaveLength(8);
});

test.each([
  'train posts.csv',
  'train posts.csv --out m.model --algorithm forest',
  'train posts.csv --out m.model --split 0',
  'train posts.csv --folds 1',
  'train posts.csv --out posts.csv',
  'train posts.csv --out m.model --feature-columns sentiment',
  'predict posts.csv --out ./posts.csv',
])('"%s" is wrong usage, and changes nothing', async (line) => {
  const { cwd, run, read } = workspace();
  expect(await run(line)).toMatchObject({ code: 2, stdout: '' });
  expect([read('posts.csv'), existsSync(join(cwd, 'm.model'))]).toEqual([csvOf(labelledRows(120)), false]);
});

test('a failure keeps the earlier output, and a bad model gets a one-line reason', async () => {
  const { cwd, run, read } = workspace(labelledRows(5, ['positive']));
  writeFileSync(join(cwd, 'm.model'), 'earlier');
  expect(await run('train posts.csv --out m.model')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('two classes'),
  });
  expect((await run('predict missing.csv --out m.model')).code).toBe(1);
  expect((await run('train - --out m.model', 'text,label\n')).stderr).toContain('no rows');
  expect(read('m.model')).toBe('earlier');
  expect(await run('evaluate posts.csv --model m.model')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^tagpulse: m.model is not a model file.*\n$/),
  });
});
