import { expect, test } from 'vitest';
import { jsonLines, runCli } from '../support/cli.ts';
import { startService } from '../support/service.ts';

const MIXED = 'Zentro was slow and rude, but Malvix has been wonderful';
const RUSSIAN = 'Zentro работает ужасно, и я очень недоволен этой компанией';
const ZENTRO = [{ text: 'Zentro', start: 0, end: 6 }];
const linesOf = (values) => values.map((value) => JSON.stringify(value)).join('\n');

test("score takes a line's own term before the flag, and says when the post's score stands", async () => {
  const input = linesOf([
    { text: MIXED },
    { text: MIXED, toward: 'MALVIX' },
    { text: MIXED, toward: null },
    { text: MIXED, toward: ' ' },
    { text: MIXED, toward: '("Quorra' },
    { text: RUSSIAN },
    { text: RUSSIAN, toward: '' },
    { text: 'I love 1989', toward: 1989 },
    { text: MIXED, toward: ['zentro'] },
  ]);
  const { stdout } = await runCli(['score', '--input', 'jsonl', '--toward', 'zentro'], { input });
  const [usual, own, none, blank, absent, russian, wholeRussian, number, bad] = jsonLines(stdout);
  expect(usual).toMatchObject({ label: 'negative', scoreOf: 'target', target: ZENTRO });
  expect(own).toMatchObject({ label: 'positive', scoreOf: 'target', target: [{ text: 'Malvix' }] });
  expect(Object.keys(none)).toEqual(['score', 'label', 'lang', 'scored']);
  expect(blank).toEqual(none);
  expect(absent).toEqual({ ...none, scoreOf: 'post', target: [] });
  expect(russian).toEqual({ ...wholeRussian, scoreOf: 'post', target: ZENTRO });
  expect(number.target).toMatchObject([{ text: '1989' }]);
  expect(bad).toMatchObject({ scored: false, error: '"toward" must be a string, or null' });
});

test('score says that the post’s score stands with a model that has no notion of a target', async () => {
  const { stdout } = await runCli(['score', '--explain', '--model', 'afinn', '--toward', 'zentro', MIXED]);
  expect(jsonLines(stdout)).toMatchObject([{ label: 'positive', model: 'afinn', scoreOf: 'post', target: ZENTRO }]);
});

test('analyze gives each tag the score that score gives toward it', async () => {
  const input = linesOf(['zentro', 'malvix', null].map((toward) => ({ text: MIXED, toward })));
  const scores = jsonLines((await runCli(['score', '--input', 'jsonl'], { input })).stdout).map(({ score }) => score);
  const args = ['analyze', '-', '--toward', '--format', 'jsonl', '--tag', 'zentro', '--tag', 'malvix', '--tag', '*'];
  const windows = jsonLines((await runCli(args, { input: linesOf([{ id: '1', text: MIXED }]) })).stdout);
  expect(windows.map(({ avgSentiment }) => avgSentiment)).toEqual(scores);
});

test('replay makes tags that are scored toward their words, beside one that is not, and only once', async () => {
  const service = await startService();
  await service.createTag('zentro');
  const input = linesOf([{ id: '1', time: '2024-01-01T00:00:00Z', text: MIXED }]);
  const args = [
    'replay',
    '-',
    '--url',
    service.url,
    '--speed',
    'max',
    '--toward',
    '--tag',
    'zentro',
    '--tag',
    'malvix',
  ];
  for (let run = 0; run < 2; run++) expect((await runCli(args, { input })).code).toBe(0);
  expect(await service.get('/api/tags')).toMatchObject([
    { name: 'zentro', sentiment: 'post' },
    { name: 'Toward zentro', query: 'zentro', sentiment: 'toward' },
    { name: 'malvix', sentiment: 'toward' },
  ]);
});
