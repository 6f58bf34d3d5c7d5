// Says how far Tagpulse is from PyTorch on a folder that export.py wrote: node dist/tools/hugging-face/compare.js FOLDER
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { verdictOfLogits } from '../../sentiment/hugging-face/labels.ts';
import { folderFiles } from '../../sentiment/hugging-face/model-files.ts';
import { parseModelName } from '../../sentiment/hugging-face/model-name.ts';
import { planModel } from '../../sentiment/hugging-face/model-plan.ts';
import { OnnxClassifier } from '../../sentiment/hugging-face/onnx-classifier.ts';
import { loadEncoder } from '../../sentiment/hugging-face/text-encoder.ts';

const name = parseModelName(process.argv[2]);
const files = await folderFiles(name.source);
const plan = await planModel(files, name);
const lines = readFileSync(join(files.folder, 'pytorch.jsonl'), 'utf8').trim().split('\n');
const answers: Array<{ text: string; ids: number[]; chances: number[] }> = lines.map((line) => JSON.parse(line));
const expected = answers.map(({ chances }) => verdictOfLogits(chances.map(Math.log), plan.sentiments));
const verdicts = await new OnnxClassifier(files, plan).classify(answers);
const encode = loadEncoder(files.folder, plan);

console.log({
  texts: answers.length,
  otherTokens: answers.filter(({ text, ids }) => encode(text).join() !== ids.join()).length,
  otherLabels: verdicts.filter(({ label }, at) => label !== expected[at].label).length,
  largestScoreDifference: Math.max(...verdicts.map(({ score }, at) => Math.abs(score - expected[at].score))).toFixed(4),
});
