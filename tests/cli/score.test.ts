import { expect, test } from 'vitest';
import { jsonLines, runCli } from '../support/cli.ts';

test('prints the score and label of a text', async () => {
  const { code, stdout } = await runCli(['score', 'what a lovely day it has been']);
  expect(code).toBe(0);
  expect(jsonLines(stdout)).toEqual([{ score: expect.any(Number), label: 'positive', lang: 'en', scored: true }]);
});

test('prints exactly one line for each input line, whatever it holds', async () => {
  const input = Buffer.concat([
    Buffer.from(`\ufeffI love it\r\n\nawful\rawful\u2028awful\n${'so good '.repeat(40_000)}\ncaf`),
    Buffer.of(0xe9),
    Buffer.from('\nterrible'),
  ]);
  const labels = jsonLines((await runCli(['score'], { input })).stdout).map(({ label }) => label);
  expect(labels).toEqual(['positive', 'neutral', 'negative', 'positive', 'neutral', 'negative']);
});

test('scores an empty text instead of waiting for input, and prints nothing for no input', async () => {
  expect((await runCli(['score', ''], { input: 'great\nawful\n' })).stdout).toBe(
    '{"score":0,"label":"neutral","lang":null,"scored":false}\n',
  );
  expect(await runCli(['score', '-'])).toMatchObject({ code: 0, stdout: '' });
});

test('gives no mood to what stands in for a removed post', async () => {
  const input = '[deleted]\n[removed]\n';
  const unscored = { score: 0, label: 'neutral', scored: false };
  expect(jsonLines((await runCli(['score'], { input })).stdout)).toMatchObject([unscored, unscored]);
  const explained = jsonLines((await runCli(['score', '--explain'], { input })).stdout);
  expect(explained).toMatchObject(Array(2).fill({ ...unscored, words: [] }));
});

test('explains with the chosen model', async () => {
  const [line] = jsonLines((await runCli(['score', '--explain', '--model', 'afinn', 'a good day'])).stdout);
  expect(line).toMatchObject({ model: 'afinn', words: [{ text: 'good', start: 2, end: 6, weight: line.score }] });
});

test('names the choices when the model does not exist', async () => {
  const { code, stderr } = await runCli(['score', '--model', 'vader', 'hi']);
  expect(code).toBe(1);
  expect(stderr).toMatch(/no model "vader".*default, afinn/);
});

const POLISH = 'To był naprawdę wspaniały dzień, bardzo dziękuję wszystkim';

test('detects the language or takes the given one, and leaves one that is not covered unscored', async () => {
  const unscored = { score: 0, label: 'neutral', lang: 'pl', scored: false };
  expect(jsonLines((await runCli(['score'], { input: `${POLISH}\n😍\n` })).stdout)).toEqual([
    unscored,
    { score: expect.any(Number), label: 'positive', lang: null, scored: true },
  ]);
  expect(jsonLines((await runCli(['score', '--lang', 'pl-PL', 'wonderful'])).stdout)).toEqual([unscored]);
  expect(await runCli(['score', '--lang', 'en,pl', 'hi'])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/one language code/),
  });
});

test('reads JSON Lines, and answers a bad line with a line', async () => {
  const good = [
    { text: 'awful\nawful', toward: 'x' },
    { text: 'awful', lang: 'nl' },
    { text: 'awful', lang: null },
  ];
  const bad = ['{"text": "cut', '', 'null', '{"text":5}', '{"text":"a","lang":5}', `{"text":"${'a'.repeat(2 ** 20)}"}`];
  const input = [...good.map((line) => JSON.stringify(line)), ...bad, '{"text":"lovely"}'].join('\r\n');
  const { code, stdout, stderr } = await runCli(['score', '--input', 'jsonl', '--lang', 'en'], { input });
  expect(jsonLines(stdout)).toMatchObject([
    { label: 'negative', lang: 'en', scored: true },
    { label: 'neutral', lang: 'nl', scored: false },
    { label: 'negative', lang: 'en', scored: true },
    ...bad.map(() => ({ score: 0, label: 'neutral', lang: null, scored: false, error: expect.any(String) })),
    { label: 'positive' },
  ]);
  expect([code, stderr]).toEqual([0, 'Could not read 6 of 10 lines. The first is line 4: the line is not JSON.\n']);
});

test('scores a line that declares several languages in the one that it is written in', async () => {
  const input = JSON.stringify({ text: 'la sopa estaba horrible', lang: ['en', 'es-MX'] });
  const { stdout } = await runCli(['score', '--input', 'jsonl'], { input });
  expect(jsonLines(stdout)).toMatchObject([{ label: 'negative', lang: 'es', scored: true }]);
});
