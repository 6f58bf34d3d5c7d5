import { expect, test } from 'vitest';
import { jsonLines, runCli } from '../support/cli.ts';

test('prints the score and label of a text', async () => {
  const { code, stdout } = await runCli(['score', 'what a lovely day']);
  expect(code).toBe(0);
  expect(jsonLines(stdout)).toEqual([{ score: expect.any(Number), label: 'positive' }]);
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
  expect((await runCli(['score', ''], { input: 'great\nawful\n' })).stdout).toBe('{"score":0,"label":"neutral"}\n');
  expect(await runCli(['score', '-'])).toMatchObject({ code: 0, stdout: '' });
});

test('gives no mood to what stands in for a removed post', async () => {
  const input = '[deleted]\n[removed]\n';
  const unscored = { score: 0, label: 'neutral' };
  expect(jsonLines((await runCli(['score'], { input })).stdout)).toEqual([unscored, unscored]);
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
