import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packageUrl } from '../../core/base/package-path.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import { DefaultScorer } from '../../sentiment/default/default-scorer.ts';
import { encodeModel } from '../../sentiment/default/model-file.ts';
import { KERNEL_PATH } from '../../sentiment/default/network.ts';
import { scoreOfLogits } from '../../sentiment/default/shape.ts';
import { TextReader } from '../../sentiment/default/text-reader.ts';
import { Vocabulary } from '../../sentiment/default/vocabulary.ts';
import { assembleNetwork } from '../../tools/model/assemble.ts';
import { chooseWords } from '../../tools/model/choose-words.ts';
import { Dialect, toExamples } from '../../tools/model/examples.ts';
import { fold } from '../../tools/model/fold.ts';
import { Learner } from '../../tools/model/learner.ts';
import { madeUpSentences } from '../../tools/model/made-up.ts';
import { Matrices } from '../../tools/model/matrices.ts';
import { Random } from '../../tools/model/random.ts';
import { trainModel } from '../../tools/model/recipe.ts';
import { teach } from '../../tools/model/teach.ts';
import { countWords } from '../../tools/model/word-counts.ts';
import { wordFeatures } from '../../tools/model/word-features.ts';

const texts = madeUpSentences(3000, new Random(1));
const vectors = new Random(2);
const resources = {
  glove: new Map(countWords(texts).map(({ word }) => [word, new Float32Array(100).map(() => vectors.next() - 0.5)])),
  lexicons: [new Map([['good', 1]]), new Map([['bad', -1]]), new Map()],
};

async function untrained() {
  const words = chooseWords(countWords(texts), resources);
  const rowWords = words.spellings.filter((_, rank) => !words.isName[rank]);
  const shape = { wordUnits: 16, channels: 8, textUnits: 8 };
  const learner = new Learner(await Matrices.create(), wordFeatures(rowWords, resources), shape, new Random(3));
  const sample = texts.filter(({ text }) => text.split(' ').length > 4).slice(0, 30);
  return { words, learner, sample, reader: new TextReader(new Vocabulary(words)) };
}

test('the shipped kernel is what its source assembles to', async () => {
  expect(readFileSync(packageUrl(KERNEL_PATH)).equals(await assembleNetwork())).toBe(true);
});

test('the grammar expands fully', () => {
  expect(texts.filter(({ text }) => /[<>{}|]|undefined/.test(text) || text.trim() === '')).toEqual([]);
});

test('a word that careful writers capitalise in mid-sentence is a name', () => {
  const counts = countWords(Array(20).fill({ text: 'We took the ferry to Quarnby at noon' }));
  const { spellings, isName } = chooseWords(counts, resources);
  expect(['quarnby', 'ferry', 'took'].map((word) => isName[spellings.indexOf(word)])).toEqual([1, 0, 0]);
});

test("each layer's gradient predicts how the loss changes", async () => {
  const { learner, sample, reader } = await untrained();
  const batch = toExamples(reader, sample, Dialect.Kaggle);
  const loss = () => {
    learner.forward(batch);
    return learner.backward(batch, 0);
  };
  for (const { weights, gradient } of learner.layers) {
    loss();
    const original = weights.slice();
    const direction = gradient.slice();
    const length = Math.hypot(...direction);
    const [up, down] = [0.002, -0.002].map((step) => {
      weights.set(original.map((weight, at) => weight + (step * direction[at]) / length));
      return loss();
    });
    weights.set(original);
    expect((up - down) / 0.004 / length).toBeCloseTo(1, 1);
  }
});

test('the folded integer model scores as the trained network does', async () => {
  const { words, learner, sample, reader } = await untrained();
  const mix = [{ examples: toExamples(reader, texts, Dialect.Main), count: 32 }];
  const noise = { hideWord: 0, hideLearned: 0, hideLexicons: 0, dropout: 0 };
  teach(learner, { mix, steps: 300, rate: 0.01, learnedRate: 0.1, decay: 0, noise }, new Random(4));
  const scorer = new DefaultScorer({ words, weights: fold(learner, [0, 0, 0]) });
  const logits = learner.forward(toExamples(reader, sample, Dialect.Main));
  const expected = sample.map((_, index) => scoreOfLogits(logits, index * 3));
  expect(Math.max(...expected) - Math.min(...expected)).toBeGreaterThan(1);
  const errors = sample.map(({ text }, index) => Math.abs(scorer.score(tokenize(text)).score - expected[index]));
  expect(errors.reduce((sum, error) => sum + error) / errors.length).toBeLessThan(0.01);
  expect(Math.max(...errors)).toBeLessThan(0.1);
});

test('training learns its data, and the seed decides the file', async () => {
  const twoClass = texts.filter(({ label }) => label !== 'neutral');
  const data = { semEval: [texts], sentiment140: twoClass, kaggle: texts, resources };
  const train = (seed, effort) => trainModel(data, { seed, effort, report() {} });
  const scorer = new DefaultScorer(await train(1, 0.03));
  const unseen = madeUpSentences(300, new Random(9));
  expect(unseen.filter(({ text, label }) => scorer.score(tokenize(text)).label === label).length).toBeGreaterThan(210);

  const [first, again, other] = [await train(1, 0.002), await train(1, 0.002), await train(2, 0.002)].map(encodeModel);
  expect([first.equals(again), first.equals(other)]).toEqual([true, false]);
});
