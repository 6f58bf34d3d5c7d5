import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { forEachMode } from '../support/adapters.ts';
import { jsonLines, runCli, tempDir } from '../support/cli.ts';
import { startService } from '../support/service.ts';
import { newHome, PYTORCH, startHub, TINY, tinyConfig, tinyFiles } from '../support/stand-ins/hub.ts';

const ID = 'hf:acme/tiny';
const PATH = `/api/models/${encodeURIComponent(ID)}`;
const EXPECTED = PYTORCH.map(({ score, label }) => ({ score: expect.closeTo(score, 3), label }));
const texts = PYTORCH.map(({ text }) => text);
const modelOf = async (service) => (await service.get('/api/models')).find(({ id }) => id === ID);

test('score, evaluate and predict run a model, and a missing runtime gets its command', async () => {
  const { env } = await startHub({ 'acme/tiny': tinyFiles() });
  const scored = await runCli(['score', '--model', ID], { env, input: texts.join('\n') });
  expect(jsonLines(scored.stdout)).toMatchObject(EXPECTED);
  expect(scored.stderr).toMatch(/% Downloading /);

  const file = join(tempDir(), 'labelled.jsonl');
  writeFileSync(file, PYTORCH.map(({ text, label }) => JSON.stringify({ text, label })).join('\n'));
  const evaluated = await runCli(['evaluate', file, '--model', TINY, '--label-with', ID, '--json'], { env });
  expect(JSON.parse(evaluated.stdout)).toMatchObject({ rows: texts.length, agreement: 1 });
  expect(evaluated.stderr).not.toMatch(/Downloading|Done/);
  const predicted = (await runCli(['predict', file, '--model', TINY], { env })).stdout.trim().split(/\r?\n/).slice(1);
  expect(predicted.map((line) => line.split(',').slice(-2))).toEqual(
    jsonLines(scored.stdout).map(({ label, score }) => [label, String(score)]),
  );

  const bare = tempDir();
  const refused = await runCli(['score', '--model', ID, 'hi'], { env: { ...env, TAGPULSE_HF_HOME: bare } });
  expect(refused.code).toBe(1);
  expect(refused.stderr).toContain(`npm install --prefix ${join(bare, 'runtime')} --ignore-scripts onnxruntime-node@`);
});

test('the API downloads, uses and deletes a model, and takes no path', async () => {
  const hub = await startHub({ 'acme/tiny': tinyFiles() }, { cardData: { language: ['nl'] } });
  const service = await startService({ env: hub.env });
  const refusals = [
    await service.request('POST', '/api/models', { id: TINY }),
    await service.request('PUT', '/api/models/active', { id: TINY }),
    await service.request('PUT', '/api/models/active', { id: 'hf:acme/typo' }),
  ];
  expect(refusals.map(({ status }) => status)).toEqual([400, 404, 400]);

  hub.stall('onnx/model.onnx');
  expect((await service.request('POST', '/api/models', { id: ID })).status).toBe(202);
  await expect.poll(async () => (await modelOf(service)).download.progress).toBeCloseTo(0.5);
  await service.stop();
  const again = await startService({ like: service, env: hub.env });
  expect(await modelOf(again)).toMatchObject({
    streamable: false,
    download: { error: expect.stringMatching(/stopped/) },
  });

  hub.faults = {};
  await again.call('PUT', '/api/models/active', { id: ID });
  expect(await modelOf(again)).toMatchObject({ active: true, revision: expect.stringMatching(/^\w{40}$/) });
  const answers = await again.call('POST', '/api/score', { texts, lang: 'nl' });
  expect(answers).toMatchObject(EXPECTED.map((verdict) => ({ ...verdict, model: ID, scored: true })));
  expect(answers.map(({ wordsOmitted }) => wordsOmitted)).toEqual([...Array(8).fill(undefined), true]);
  expect(answers[0].words).toMatchObject([{ text: 'good' }]);
  const toward = await again.call('POST', '/api/score', { text: texts[0], lang: 'nl', toward: 'good' });
  expect(toward).toMatchObject({ ...EXPECTED[0], model: ID, scoreOf: 'post', target: [{ text: 'good' }] });
  expect(await again.call('POST', '/api/score', { text: 'good', lang: 'en' })).toMatchObject({ model: 'default' });

  expect((await again.request('DELETE', PATH)).status).toBe(409);
  await again.call('PUT', '/api/models/active', { id: 'default' });
  await again.call('DELETE', PATH);
  expect(await modelOf(again)).toBeUndefined();
});

forEachMode('serve --model hf:', (mode) => {
  test('a later process with a cache of its own uses the commit of the first', async () => {
    const repositories = { 'acme/tiny': tinyFiles() };
    const { env } = await startHub(repositories);
    const args = ['--model', ID];
    const first = await startService({ mode, env, args: mode === 'embedded' ? args : [...args, '--role', 'api'] });
    expect(await modelOf(first)).toMatchObject({ active: true });
    expect((await first.request('DELETE', PATH)).status).toBe(409);
    if (mode === 'embedded') await first.stop();

    const turned = tinyConfig({ id2label: { 0: 'neutral', 1: 'negative', 2: 'positive' } });
    repositories['acme/tiny'] = tinyFiles({ 'config.json': turned });
    const second = await startService({ like: first, args, env: { ...env, TAGPULSE_HF_HOME: newHome() } });
    expect(await second.call('POST', '/api/score', { texts })).toMatchObject(EXPECTED);
  });
});
