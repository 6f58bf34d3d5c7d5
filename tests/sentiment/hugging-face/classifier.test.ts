import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { existsSync, mkdirSync, readdirSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { CorrectedScorer } from '../../../sentiment/corrected-scorer.ts';
import { sentimentsOf, verdictOfLogits } from '../../../sentiment/hugging-face/labels.ts';
import { explainByLeavingOut } from '../../../sentiment/hugging-face/leave-out.ts';
import { batchesOf } from '../../../sentiment/hugging-face/onnx-model.ts';
import { loadEncoder } from '../../../sentiment/hugging-face/text-encoder.ts';
import { loadScorer } from '../../../sentiment/load-scorer.ts';
import { newHome, PYTORCH, savedModel, startHub, TINY, tinyConfig, tinyFiles } from '../../support/stand-ins/hub.ts';

beforeEach(() => void vi.stubEnv('TAGPULSE_HF_HOME', newHome()));
afterEach(() => void vi.unstubAllEnvs());

async function load(name, options = 'on first use') {
  const { classifier } = await loadScorer(name, options);
  onTestFinished(() => classifier.unload());
  return classifier;
}

async function useHub(...options) {
  const hub = await startHub(...options);
  for (const [name, value] of Object.entries(hub.env)) vi.stubEnv(name, value);
  return hub;
}

const EXPECTED = PYTORCH.map(({ score, label }) => ({ score: expect.closeTo(score, 3), label }));
const NUMBERED = tinyConfig({ id2label: { 0: 'LABEL_0', 1: 'LABEL_1', 2: 'LABEL_2' } });

describe('a model in a folder', () => {
  test("gives PyTorch's tokens and scores, padded, cut and in any order", async () => {
    const plan = { tokenizer: 'tokenizer.json', tokenizerConfig: 'tokenizer_config.json', mostTokens: 512 };
    const encode = loadEncoder(TINY, plan);
    expect(PYTORCH.map(({ text }) => encode(text))).toEqual(PYTORCH.map(({ ids }) => ids));
    const classifier = await load(TINY, {});
    // Further spaces make each text new, and change no token.
    const many = Array.from({ length: 12 }, (_, n) => PYTORCH.map(({ text }) => ({ text: text + ' '.repeat(n) })));
    const answers = await Promise.all([classifier.classify(many.flat()), classifier.classify(PYTORCH.toReversed())]);
    expect(answers).toEqual([many.flatMap(() => EXPECTED), EXPECTED.toReversed()]);
    expect(new Set(PYTORCH.map(({ label }) => label)).size).toBe(3);
  });

  test('stops when aborted, and starts again after its process has died', async () => {
    const spawned = vi.fn();
    subscribe('child_process', spawned);
    onTestFinished(() => void unsubscribe('child_process', spawned));
    const classifier = await load(TINY, {});
    await expect(classifier.classify(PYTORCH, AbortSignal.abort(new Error('enough')))).rejects.toThrow('enough');
    spawned.mock.lastCall[0].process.kill('SIGKILL');
    await expect(classifier.classify(PYTORCH)).rejects.toMatchObject({ code: 'unavailable', canRetry: true });
    expect(await classifier.classify(PYTORCH)).toEqual(EXPECTED);
  });

  test('takes corrections, in its scores and its explanations', async () => {
    const base = await loadScorer(TINY);
    onTestFinished(() => base.classifier.unload());
    const { classifier } = new CorrectedScorer(base, [
      { phrase: 'bad bus', label: 'neutral' },
      { phrase: 'soup', label: 'positive' },
    ]);
    const texts = ['soup', 'a bad bus lovely day', 'good'].map((text) => ({ text }));
    expect(await classifier.classify(texts)).toEqual([{ score: 0.8, label: 'positive' }, EXPECTED[1], EXPECTED[0]]);
    expect(await classifier.explain({ text: 'soup good' })).toEqual([
      { start: 0, end: 4, weight: 0.8 },
      { start: 5, end: 9, weight: EXPECTED[0].score },
    ]);
  });

  test('covers the languages on its card, or else all', async () => {
    const covered = async (card, settings = '') => {
      const classifier = await load(savedModel(tinyFiles({ 'README.md': card })) + settings);
      return ['en', 'nl-BE', 'pl'].filter((lang) => classifier.covers(lang));
    };
    expect(await covered(undefined)).toEqual(['en', 'nl-BE', 'pl']);
    expect(await covered('---\nlanguage: multilingual\n---\n')).toEqual(['en', 'nl-BE', 'pl']);
    expect(await covered('---\nlanguage:\n  - en\n  - "nl"\ntags:\n  - pl\n---\n')).toEqual(['en', 'nl-BE']);
    expect(await covered('---\nlanguage: [en]\n---\n', ',languages=pl')).toEqual(['pl']);
    expect(await covered('---\nlanguage: en\n---\n', ',languages=all')).toHaveLength(3);
  });

  test('takes the meaning of numbered labels from its name', async () => {
    const folder = savedModel(tinyFiles({ 'config.json': NUMBERED }));
    await expect(load(folder)).rejects.toThrow(
      /LABEL_0, LABEL_1, LABEL_2.*\n.*my-model,labels=negative\+neutral\+positive/,
    );
    expect(await (await load(`${folder},labels=neutral+positive+negative`)).classify(PYTORCH)).toEqual(EXPECTED);
  });

  test.each([
    [/has no config.json/, { 'config.json': undefined }, ''],
    [/Cannot read the config.json/, { 'config.json': '{' }, ''],
    [/has no tokenizer.json/, { 'tokenizer.json': undefined }, ''],
    [/not a text classifier, but a BertModel/, { 'config.json': '{"architectures":["BertModel"]}' }, ''],
    [/Cannot run my-model: .*model.onnx/, { 'onnx/model.onnx': 'not a model' }, ''],
    [/each of its 2 labels/, { 'config.json': tinyConfig({ id2label: { 0: 'neg', 1: 'pos' } }) }, ''],
    [/"labels=negative\+positive" does not fit/, {}, ',labels=negative+positive'],
    [/has no file "int8.onnx". It has onnx\/model.onnx/, {}, ',file=int8.onnx'],
    [/no setting "colour"/, {}, ',colour=red'],
  ])('is refused with %s', async (message, changes, settings) => {
    await expect(load(savedModel(tinyFiles(changes)) + settings, {})).rejects.toThrow(message);
  });
});

describe('a model at the hub', () => {
  const cached = () => readdirSync(join(process.env.TAGPULSE_HF_HOME, 'models'), { recursive: true }).join();

  test('is downloaded once, with progress and the token, and then works offline', async () => {
    const hub = await useHub({ 'acme/tiny': tinyFiles() }, { token: 'made-up', cardData: { language: 'en' } });
    await expect(load('hf:acme/tiny')).rejects.toThrow(/401 for acme\/tiny.*set HF_TOKEN/);
    vi.stubEnv('HF_TOKEN', 'made-up');
    const progress = vi.fn();
    await load('hf:acme/tiny', { progress });
    expect(progress).toHaveBeenLastCalledWith('Downloading onnx/model.onnx', 1);

    Object.assign(hub, { isDown: true, requests: [] });
    const classifier = await load('hf:acme/tiny');
    expect(await classifier.classify(PYTORCH)).toEqual(EXPECTED);
    expect([classifier.name, classifier.covers('pl'), hub.requests]).toEqual(['hf:acme/tiny', false, []]);
    await expect(load('hf:acme/other')).rejects.toMatchObject({ code: 'unavailable' });
  });

  test('leaves nothing of a download that is cut, damaged or too large', async () => {
    const hub = await useHub({ 'acme/tiny': tinyFiles() });
    for (const [message, fault] of [
      [/Cannot download onnx/, (response) => response.write('half', () => response.destroy())],
      [/is damaged/, (response, content) => response.end(Buffer.alloc(content.length))],
      [/over the limit/, (response) => response.writeHead(200, { 'content-length': 5e9 }).write('more')],
    ]) {
      hub.faults['onnx/model.onnx'] = fault;
      await expect(load('hf:acme/tiny', {})).rejects.toThrow(message);
      expect(cached()).not.toContain('model.onnx');
    }
    hub.faults = {};
    expect(await (await load('hf:acme/tiny')).classify(PYTORCH)).toEqual(EXPECTED);
  });

  test('is refused before its weights are fetched', async () => {
    const hub = await useHub({
      'acme/torch': tinyFiles({ 'onnx/model.onnx': undefined }),
      'acme/numbered': tinyFiles({ 'config.json': NUMBERED }),
      'acme/huge': tinyFiles(),
    });
    await expect(load('hf:acme/torch', {})).rejects.toThrow(/optimum-cli export onnx .*--model acme\/torch/);
    await expect(load('hf:acme/numbered', {})).rejects.toThrow('hf:acme/numbered,labels=');
    hub.sizes['onnx/model.onnx'] = 5e9;
    await expect(load('hf:acme/huge', {})).rejects.toThrow('over the limit of 4096 MB');
    await expect(load('hf:acme/typo', {})).rejects.toThrow(/404 for acme\/typo. Check the name/);
    for (const name of ['hf:tiny', 'hf:../tiny', 'hf:acme/tiny@..'])
      await expect(load(name)).rejects.toThrow('hf:OWNER/NAME');
    expect(hub.requests.join()).not.toContain('.onnx');
  });

  test('pushes the models that were used longest ago out of a full cache', async () => {
    const { env } = await useHub({ 'acme/tiny': tinyFiles() });
    const others = ['old', 'recent'].map((name, age) => {
      const folder = join(env.TAGPULSE_HF_HOME, 'models', name);
      mkdirSync(folder, { recursive: true });
      // The file is sparse, and takes no room.
      writeFileSync(join(folder, 'model.onnx'), '');
      truncateSync(join(folder, 'model.onnx'), 8e9);
      utimesSync(folder, age, age);
      return folder;
    });
    await load('hf:acme/tiny');
    expect(others.map(existsSync)).toEqual([false, true]);
  });
});

test.each([
  ['POSITIVE,Negative,neutral', 'positive,negative,neutral'],
  ['NEG,POS', 'negative,positive'],
  ['1 star,2 stars,3 stars,4 stars,5 stars', 'negative,negative,neutral,positive,positive'],
  ['Very Negative,Negative,Neutral,Positive,Very Positive', 'negative,negative,neutral,positive,positive'],
  ['1,0,-1', 'positive,neutral,negative'],
  ['0,1,2', undefined],
  ['joy,anger,neutral', undefined],
])('the labels %s mean %s', (labels, sentiments) => {
  expect(sentimentsOf(labels.split(','))?.join()).toBe(sentiments);
});

test('a two-class model is neutral while unsure, and the steps of a scale add up', () => {
  const verdict = (chances, sentiments) => verdictOfLogits(chances.map(Math.log), sentiments);
  expect(verdict([0.3, 0.7], ['negative', 'positive'])).toEqual({ score: 0.4, label: 'neutral' });
  expect(verdict([0.8, 0.2], ['negative', 'positive'])).toEqual({ score: -0.6, label: 'negative' });
  expect(verdict([0.05, 0.05, 0.4, 0.25, 0.25], sentimentsOf([...'12345']))).toEqual({ score: 0.4, label: 'positive' });
});

test('batches hold rows of like length, within a limit, and of one length if the model takes no mask', () => {
  const rows = [512, 3, 400, 5, 3, 512].map((length) => Array(length).fill(1));
  expect(batchesOf(rows, true)).toEqual([[1, 4, 3], [2], [0], [5]]);
  expect(batchesOf(rows, false)).toEqual([[1, 4], [3], [2], [0], [5]]);
});

test('an explanation finds the word that matters, also without spaces, in a bounded number of runs', async () => {
  const scoresOf = vi.fn(async (texts) => texts.map((text) => (/awful|糟糕/.test(text) ? -0.9 : 0)));
  expect(await explainByLeavingOut('an awful day', scoresOf)).toEqual([{ start: 3, end: 8, weight: -0.9 }]);
  expect(await explainByLeavingOut('今天天气糟糕', scoresOf)).toEqual([{ start: 4, end: 6, weight: -0.9 }]);
  expect(await explainByLeavingOut(`awful ${'day '.repeat(5000)}`, scoresOf)).toMatchObject([{ start: 0 }]);
  expect(scoresOf.mock.lastCall[0].length).toBeLessThanOrEqual(33);
});
