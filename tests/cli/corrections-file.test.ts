import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readCorrections } from '../../cli/corrections-file.ts';
import { jsonLines, runCli, tempDir } from '../support/cli.ts';

function saved(content) {
  const path = join(tempDir(), 'fixes');
  writeFileSync(path, content);
  return path;
}

const FIXES = [
  { phrase: 'killer, deal', label: 'positive' },
  { phrase: 'café noir', label: 'neutral' },
];

test.each([
  ['the list of the service', JSON.stringify(FIXES.map((fix, id) => ({ id: String(id), ...fix })))],
  ['an indented array', JSON.stringify(FIXES, null, 2)],
  ['JSON Lines', FIXES.map((fix) => `${JSON.stringify(fix)}\n`).join('')],
  ['CSV without a header', '"killer, deal",positive\ncafé noir,neutral'],
  [
    'a sheet with a title',
    '\ufeffOur fixes;;\r\nLabel;Note;Phrase\r\nPositive;;killer, deal\r\n;;\r\nNEUTRAL;x;café noir',
  ],
  ['tabs in UTF-16', Buffer.from('\ufeffkiller, deal\tpositive\ncafé noir\tneutral\n', 'utf16le')],
  ['a phrase that comes again', 'Café Noir,negative\n"killer, deal",positive\ncafé noir,neutral'],
])('reads %s', async (_, content) => {
  expect(await readCorrections(saved(content))).toEqual(FIXES);
});

test.each(['[]\n', '', 'phrase,label\n'])('finds none in %j', async (content) => {
  expect(await readCorrections(saved(content))).toEqual([]);
});

test.each([
  [/line 2: the label "happy" is not/, 'a,neutral\nb,happy'],
  [/line 1: a correction needs/, 'lonely\nb,neutral'],
  [/line 2: it has too many columns/, 'a,neutral\nb, c,neutral'],
  [/line 1: A phrase needs a word/, '@ann,neutral'],
  [/line 1: A phrase can have at most 100/, `${'a'.repeat(101)},neutral`],
  [/line 2: the JSON is not valid/, '{"phrase":"a","label":"neutral"}\n{"phrase":"b",\n'],
  [/line 3: a correction needs/, '[\n{"phrase":"a","label":"neutral"},\n{"text":"b"}]'],
  [/line 501: there can be at most 500/, Array.from({ length: 501 }, (_, n) => `p${n},neutral\n`).join('')],
  [/larger than 1 MB/, 'a,neutral\n'.repeat(120_000)],
])('refuses with %s', async (message, content) => {
  await expect(readCorrections(saved(content))).rejects.toThrow(message);
});

test('score applies them', async () => {
  const { stdout } = await runCli(['score', '--corrections', saved('terrible towel,positive'), 'Terrible Towel']);
  expect(jsonLines(stdout)).toMatchObject([{ score: 0.8, label: 'positive' }]);
});
