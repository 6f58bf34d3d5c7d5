import { expect, test } from 'vitest';
import { ALGORITHMS, TRAIN_DEFAULTS } from '../../../core/settings/training-options.ts';
import { evaluate } from '../../../sentiment/learn/evaluate.ts';
import { runExperiment } from '../../../sentiment/learn/experiment.ts';
import { encodeModel } from '../../../sentiment/learn/model-file.ts';
import { loadPredictor, trainedPredictor } from '../../../sentiment/learn/predictor.ts';
import { htmlReport } from '../../../sentiment/learn/report/html.ts';
import { textReport } from '../../../sentiment/learn/report/text.ts';
import { splitRows } from '../../../sentiment/learn/split.ts';
import { batchOf, datasetOf, labelledRows, noProgress } from '../../support/labelled.ts';

const run = (data, options = {}, progress = noProgress) =>
  runExperiment(data, { ...TRAIN_DEFAULTS, ...options }, progress);

test.each(ALGORITHMS)('%s learns a topic from the text, and a class from an extra column', async (algorithm) => {
  const rows = labelledRows(400).map((row) => ({ ...row, reach: row.followers > 2500 ? 'wide' : 'narrow' }));
  expect(run(await datasetOf(rows, 'topic'), { algorithm }).result.accuracy).toBeGreaterThan(0.95);
  expect(run(await datasetOf(rows, 'reach'), { algorithm }).result.accuracy).toBeLessThan(0.7);
  const withColumns = await datasetOf(rows, 'reach', { featureColumns: ['topic', 'followers'] });
  expect(run(withColumns, { algorithm }).result.accuracy).toBeGreaterThan(0.9);
});

test('nothing is fitted on the test rows: changing them changes no byte of the model', async () => {
  const rows = labelledRows(200);
  const options = { featureColumns: ['followers', 'topic'] };
  const data = await datasetOf(rows, 'likes', options);
  const held = new Set(splitRows(data, [0.8, 0.2], TRAIN_DEFAULTS.seed)[1]);
  const altered = rows.map((row, index) =>
    held.has(index) ? { text: `the new ${row.text}`, followers: 1e9, topic: 'new', likes: 777 } : row,
  );
  expect(encodeModel(run(await datasetOf(altered, 'likes', options)).model)).toEqual(encodeModel(run(data).model));
});

test('repeated texts cannot be learned by heart and then tested', async () => {
  const once = Array.from({ length: 200 }, (_, index) => ({ text: `word${index}`, sentiment: index % 2 }));
  const { results } = run(await datasetOf([...once, ...once, ...once]), { compare: true }).result;
  expect(results[0].evaluation.accuracy).toBeLessThan(0.6);
});

test('a comparison ranks eight candidates, each tested on every row, while progress only rises', async () => {
  const seen = [];
  const data = await datasetOf(labelledRows(90));
  const { model, result } = run(data, { compare: true, folds: 3, keepModel: true }, (_, done) => seen.push(done));
  expect(new Set(result.results.map(({ algorithm, stem }) => `${algorithm} ${stem}`)).size).toBe(8);
  expect(result.results.map(({ evaluation }) => evaluation.rows)).toEqual(new Array(8).fill(90));
  const accuracies = result.results.map(({ evaluation }) => evaluation.accuracy);
  expect(accuracies).toEqual(accuracies.toSorted((a, b) => b - a));
  expect(model.algorithm).toBe(result.results[0].algorithm);
  expect(seen.every((done, index) => done >= (seen[index - 1] ?? 0) - 1e-9 && done <= 1)).toBe(true);
});

test('a number trains a regression tree that beats the mean, and no other algorithm', async () => {
  const data = await datasetOf(labelledRows(400), 'likes', { featureColumns: ['followers'] });
  const { result } = run(data);
  expect(result.r2).toBeGreaterThan(0.95);
  expect(result.baseline.r2).toBeLessThanOrEqual(0);
  expect(() => run(data, { algorithm: 'svm' })).toThrow('only the tree');
});

test.each(ALGORITHMS)('%s copes with a class of one row and with texts that have no features', async (algorithm) => {
  const rows = [...labelledRows(12, ['positive', 'negative']), { text: 'the', sentiment: 'neutral' }];
  const { result } = run(await datasetOf(rows), { algorithm, folds: 3, stopWords: true });
  expect(result.results[0].evaluation).toMatchObject({ rows: 13, auc: expect.toSatisfy(Number.isFinite) });
});

test('two rows train a model but leave nothing to test, and are too few for folds', async () => {
  const data = await datasetOf(labelledRows(2));
  expect(run(data)).toMatchObject({ model: { algorithm: 'logistic' }, result: undefined });
  expect(() => run(data, { folds: 3 })).toThrow('too few different texts for 3 folds');
});

test('a model of two classes leaves out the neutral rows, and says how many rows it scored', async () => {
  const numbered = (rows) =>
    rows.map((row) => ({ ...row, label: { negative: 0, neutral: 2, positive: 4 }[row.sentiment] }));
  const { model } = run(await datasetOf(numbered(labelledRows(60, ['negative', 'positive'])), 'label'));
  const result = await evaluate(trainedPredictor('two', model), batchOf(numbered(labelledRows(30)), 'label'));
  expect(result).toMatchObject({ rows: 20, skipped: 10, accuracy: 1 });
  expect(textReport(result)).toMatch(/20 rows scored, 10 left out.*Left out 10 rows labelled "neutral"/s);
});

test('a model of three classes is wrong when it calls a row of a two-class file neutral', async () => {
  const rows = [
    { text: 'a superb day', label: 1 },
    { text: 'an awful day', label: 0 },
    { text: 'a tram', label: 1 },
    { text: 'ein Tag', label: 1, lang: 'de' },
    { text: 'no label' },
  ];
  const result = await evaluate(await loadPredictor('afinn'), batchOf(rows, 'label'));
  expect(result).toMatchObject({ rows: 3, skipped: 2, accuracy: 2 / 3, macroRecall: 0.75, auc: 1 });
  expect(result.notes.join(' ')).toMatch(/without a label.*language.*predicted for 1 row, counted as wrong/);
});

test('labels stay text in the page and in the terminal', async () => {
  const rows = labelledRows(40).map((row) => ({ ...row, topic: `<img src=x>\x1b[2J${row.topic}` }));
  const { result } = run(await datasetOf(rows, 'topic'));
  expect(htmlReport('<img>', result)).not.toContain('<img');
  expect(htmlReport('', result)).toContain('&#60;img src=x&#62;');
  expect(textReport(result)).not.toContain('\x1b');
});
