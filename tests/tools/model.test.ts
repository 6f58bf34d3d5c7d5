import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packageUrl } from '../../core/base/package-path.ts';
import { KERNEL_PATH } from '../../sentiment/default/kernel.ts';
import { ENGLISH_MODEL_PATH } from '../../sentiment/default/model-file.ts';
import { FIRST_WORD_ROW, Row } from '../../sentiment/default/vocabulary.ts';
import { assembleNetwork } from '../../tools/model/assemble.ts';

test('the shipped kernel is what its source assembles to', async () => {
  expect(readFileSync(packageUrl(KERNEL_PATH)).equals(await assembleNetwork())).toBe(true);
});

test("the recipe is handed each text's faces, exclamation marks and rows", () => {
  const input = ['good, Samsung!! 😡', '@ann'].map((text) => `${JSON.stringify(['en', text])}\n`).join('');
  const { stdout } = spawnSync('node', ['dist/tools/model/read-texts.js', 'english', ENGLISH_MODEL_PATH], { input });
  const numbers = [...new Int32Array(new Uint8Array(stdout).buffer)];
  expect(numbers[3]).toBeGreaterThanOrEqual(FIRST_WORD_ROW);
  expect(numbers).toEqual([-4, 2, 3, numbers[3], Row.Comma, Row.Unknown, 0, 0, 0]);
});

test.each(readdirSync('tools/model/posts'))('each line of %s is a comment, or a label and texts', (name) => {
  const lines = readFileSync(`tools/model/posts/${name}`, 'utf8').trimEnd().split('\n');
  expect(lines.filter((line) => !/^(?:# .*|(?:negative|neutral|positive)(?:\t[^\t]+)+)$/.test(line))).toEqual([]);
});
