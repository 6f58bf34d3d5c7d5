// Usage: node dist/bench/scoring.js FILE [POSTS]
// Compares the default model with the `sentiment` package on the first posts of any file that the reader takes.
import Sentiment from 'sentiment';
import { tokenize } from '../core/text/tokenize.ts';
import { Tokens } from '../core/text/tokens.ts';
import { openInput } from '../producer/files/input.ts';
import { PostReader } from '../producer/files/read-posts.ts';
import { CorrectedScorer } from '../sentiment/corrected-scorer.ts';
import { loadScorer } from '../sentiment/load-scorer.ts';

const ROUNDS = 7;

async function readTexts(path: string, limit: number): Promise<string[]> {
  const texts: string[] = [];
  for await (const { posts } of new PostReader({}).read(await openInput(path))) {
    for (const { text } of posts) texts.push(text);
    if (texts.length >= limit) break;
  }
  // The processor's texts come out of JSON.parse, which lays strings out differently from a file reader.
  return JSON.parse(JSON.stringify(texts.slice(0, limit)));
}

const [path, limit = '100000'] = process.argv.slice(2);
if (!path) {
  console.error('Usage: node dist/bench/scoring.js FILE [POSTS]');
  process.exit(2);
}

const loadStarted = performance.now();
const scorer = await loadScorer('default');
console.log(`Loading the default model: ${(performance.now() - loadStarted).toFixed(0)} ms`);

const texts = await readTexts(path, Number(limit));
const tokens = new Tokens();
const analyzer = new Sentiment();
const corrections = Array.from({ length: 100 }, (_, n) => ({ phrase: `product${n} deal`, label: 'neutral' as const }));
const corrected = new CorrectedScorer(scorer, corrections);
const contenders: Array<[name: string, score: (text: string) => number]> = [
  ['the sentiment package', (text) => analyzer.analyze(text).score],
  ['tokenising alone', (text) => tokenize(text, tokens).count],
  ['tokenising and the default model', (text) => scorer.score(tokenize(text, tokens)).score],
  ['the same with 100 corrections', (text) => corrected.score(tokenize(text, tokens)).score],
];

const timings = contenders.map((): number[] => []);
for (let round = 0; round < ROUNDS; round++) {
  contenders.forEach(([name, score], index) => {
    const started = process.cpuUsage();
    let total = 0;
    for (const text of texts) total += score(text);
    const { user, system } = process.cpuUsage(started);
    if (!Number.isFinite(total)) throw new Error(`${name} gave a score that is not a number`);
    timings[index].push((user + system) / texts.length);
  });
}

const medians = timings.map((rounds) => rounds.sort((a, b) => a - b)[ROUNDS >> 1]);
console.log(`${texts.length} posts; CPU time, median of ${ROUNDS} rounds:`);
contenders.forEach(([name], index) => {
  const ratio = (medians[0] / medians[index]).toFixed(1);
  console.log(
    `${name.padEnd(34)} ${medians[index].toFixed(2).padStart(6)} µs a post, ${ratio} times the package's rate`,
  );
});
// In the service a post is tokenised for matching anyway, so this is what scoring adds.
const added = medians[2] - medians[1];
console.log(
  `The model alone: ${added.toFixed(2)} µs a post, ${(medians[0] / added).toFixed(1)} times the package's rate`,
);
