// Usage: node dist/tools/model/read-texts.js english|multilingual MODEL < TEXTS
// Lets the recipe train on exactly what the product reads. Takes a JSON line of [language, text] for each text, and
// writes 32-bit integers: the faces' mood, the exclamation marks, the number of rows, and the rows.

import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { tokenize } from '../../core/text/tokenize.ts';
import { Tokens } from '../../core/text/tokens.ts';
import { decodeModel } from '../../sentiment/default/model-file.ts';
import { englishReader, multilingualReader } from '../../sentiment/default/readers.ts';

const [kind, path] = process.argv.slice(2);
const reader = (kind === 'english' ? englishReader : multilingualReader)(decodeModel(readFileSync(path)).words);
const tokens = new Tokens();
const numbers: number[] = [];

for await (const line of createInterface({ input: process.stdin })) {
  const [lang, text] = JSON.parse(line) as [string, string];
  const { count, rows, emphases, moods, exclamations } = reader.read(tokenize(text, tokens), lang);
  const head = numbers.push(0, 0, 0) - 3;
  for (let at = 0; at < emphases; at++) {
    numbers[head] += moods[at];
    numbers[head + 1] += exclamations[at];
  }
  for (let item = 0; item < count; item++) {
    if (rows[item] >= 0) numbers[head + 2] = numbers.push(rows[item]) - head - 3;
  }
  if (numbers.length > 1_000_000) flush();
}
flush();

function flush(): void {
  process.stdout.write(Buffer.from(Int32Array.from(numbers).buffer));
  numbers.length = 0;
}
