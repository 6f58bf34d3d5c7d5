// Usage: node dist/tools/model/read-targets.js < TEXTS
// Lets the recipe train on exactly what the product reads. Takes a JSON line of [text, places] for each text, where a
// place is {start, end}, and writes 32-bit integers: the post's three logits in thousandths, the index of the target's
// first mark, the number of rows, and the rows.

import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { packageUrl } from '../../core/base/package-path.ts';
import type { Target } from '../../core/ports/scorer.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import { Tokens } from '../../core/text/tokens.ts';
import { decodeModel, ENGLISH_MODEL_PATH } from '../../sentiment/default/model-file.ts';
import { Network } from '../../sentiment/default/network.ts';
import { englishReader } from '../../sentiment/default/readers.ts';
import { TargetView } from '../../sentiment/default/target-view.ts';

const { words, weights } = decodeModel(readFileSync(packageUrl(ENGLISH_MODEL_PATH)));
const reader = englishReader(words);
const network = new Network(weights);
const tokens = new Tokens();
const view = new TargetView();
const numbers: number[] = [];

for await (const line of createInterface({ input: process.stdin })) {
  const [text, target] = JSON.parse(line) as [string, Target];
  view.look(reader.read(tokenize(text, tokens), 'en'), target);
  const logits = [...network.run(view.post, 0, view.post.count)].map((logit) => Math.round(1000 * logit));
  numbers.push(...logits, view.first, view.count, ...view.rows.subarray(0, view.count));
}
process.stdout.write(Buffer.from(Int32Array.from(numbers).buffer));
