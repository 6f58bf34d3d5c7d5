// Usage: node dist/bench/scoring.js ENGLISH_FILE [OTHER_FILE...]
// Compares the default model with the first release's and the `sentiment` package, on files that the reader takes.
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import Sentiment from 'sentiment';
import type { Scorer } from '../core/ports/scorer.ts';
import { tokenize } from '../core/text/tokenize.ts';
import { Tokens } from '../core/text/tokens.ts';
import { openInput } from '../producer/files/input.ts';
import { PostReader } from '../producer/files/read-posts.ts';
import { CorrectedScorer } from '../sentiment/corrected-scorer.ts';
import { languageOf } from '../sentiment/language/language-of.ts';
import { loadScorer } from '../sentiment/load-scorer.ts';
import { buildRelease, RELEASE_1 } from '../tools/services/released-build.ts';

const ROUNDS = 15;
const POSTS = 20_000;

async function readTexts(path: string, limit: number): Promise<string[]> {
  const texts: string[] = [];
  for await (const { posts } of new PostReader({}).read(await openInput(path))) {
    for (const { text } of posts) texts.push(text);
    if (texts.length >= limit) break;
  }
  // The processor's texts come out of JSON.parse, which lays strings out differently from a file reader.
  return JSON.parse(JSON.stringify(texts.slice(0, limit)));
}

const [englishPath, ...otherPaths] = process.argv.slice(2);
if (!englishPath) {
  console.error('Usage: node dist/bench/scoring.js ENGLISH_FILE [OTHER_FILE...]');
  process.exit(2);
}

const releaseDist = await buildRelease(RELEASE_1);
const fromRelease = (path: string) => import(pathToFileURL(join(releaseDist, path)).href);
const released: Scorer = await (await fromRelease('sentiment/load-scorer.js')).loadScorer('default');
const releasedTokenize: typeof tokenize = (await fromRelease('core/text/tokenize.js')).tokenize;
const releasedTokens = releasedTokenize('');

const loadStarted = performance.now();
const scorer = await loadScorer('default');
console.log(`Loading the default model: ${(performance.now() - loadStarted).toFixed(0)} ms`);

const english = await readTexts(englishPath, POSTS);
const tokens = new Tokens();
const analyzer = new Sentiment();
const corrections = Array.from({ length: 100 }, (_, n) => ({ phrase: `product${n} deal`, label: 'neutral' as const }));
const corrected = new CorrectedScorer(scorer, corrections);
const detected = (text: string): number => scorer.score(tokenize(text, tokens), languageOf(tokens)).score;
const contenders: Array<[name: string, texts: string[], score: (text: string) => number]> = [
  ['English, the first release', english, (text) => released.score(releasedTokenize(text, releasedTokens)).score],
  ['English, declared', english, (text) => scorer.score(tokenize(text, tokens), 'en').score],
  ['English, detected', english, detected],
  ['English, with 100 corrections', english, (text) => corrected.score(tokenize(text, tokens), 'en').score],
  ['English, tokenising alone', english, (text) => tokenize(text, tokens).count],
  ['English, the sentiment package', english, (text) => analyzer.analyze(text).score],
];
for (const path of otherPaths) contenders.push([`${basename(path)}, detected`, await readTexts(path, POSTS), detected]);

const timings = contenders.map((): number[] => []);
for (let round = 0; round < ROUNDS; round++) {
  contenders.forEach(([name, texts, score], index) => {
    const started = process.cpuUsage();
    let total = 0;
    for (const text of texts) total += score(text);
    const { user, system } = process.cpuUsage(started);
    if (!Number.isFinite(total)) throw new Error(`${name} gave a score that is not a number`);
    timings[index].push((user + system) / texts.length);
  });
}

const medians = timings.map((rounds) => rounds.sort((a, b) => a - b)[ROUNDS >> 1]);
console.log(`CPU time with tokenising, median of ${ROUNDS} rounds, and the rate as a share of the first row's:`);
contenders.forEach(([name], index) => {
  const rate = Math.round(1e6 / medians[index]).toLocaleString('en');
  console.log(
    `${name.padEnd(40)} ${rate.padStart(10)} posts/s ${(medians[0] / medians[index]).toFixed(2).padStart(6)}`,
  );
});
