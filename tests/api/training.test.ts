import { existsSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { forEachMode } from '../support/adapters.ts';
import { csvOf, labelledRows } from '../support/labelled.ts';
import { startService } from '../support/service.ts';

async function upload(service, body, name = 'posts.csv') {
  const url = `${service.url}/api/training/files?name=${encodeURIComponent(name)}`;
  const response = await fetch(url, { method: 'POST', headers: { 'content-type': 'application/octet-stream' }, body });
  return { status: response.status, ...(await response.json()) };
}

const jobOf = (service, { id }) => service.get(`/api/training/jobs/${id}`);
const start = (service, file, options = {}) =>
  service.call('POST', '/api/training/jobs', { kind: 'train', fileId: file.id, ...options });

async function finished(service, job) {
  await expect.poll(async () => (await jobOf(service, job)).state).toMatch(/done|failed/);
  return jobOf(service, job);
}

/** A comparison that takes far longer than any test, once it is under way. */
async function startLongJob(service) {
  const file = await upload(service, csvOf(labelledRows(20_000)));
  const job = await start(service, file, { kind: 'compare', folds: 20 });
  await expect.poll(async () => (await jobOf(service, job)).stage).toMatch(/^Fold/);
  return job;
}

forEachMode('training', (mode) => {
  test('an uploaded file becomes a model that scores the stream until another is chosen', async () => {
    const service = await startService({ mode });
    // The opposite of what the default model says, to show whose score it is.
    const opposite = { positive: 'negative', negative: 'positive', neutral: 'neutral' };
    const rows = labelledRows(120).map((row) => ({ ...row, sentiment: opposite[row.sentiment] }));
    const file = await upload(service, gzipSync(csvOf(rows)), 'my "posts".csv.gz');
    expect(file).toMatchObject({ status: 201, textColumn: 'text', labelColumn: 'sentiment' });
    const job = await finished(service, await start(service, file));
    expect(job).toMatchObject({ state: 'done', progress: 1, modelId: job.id, evaluation: { rows: 24, accuracy: 1 } });

    const predictions = await service.request('GET', `/api/training/jobs/${job.id}/predictions`);
    expect(predictions.headers.get('content-disposition')).toBe('attachment; filename="my-posts--predictions.csv"');
    expect(predictions.body.trim().split('\n')).toHaveLength(121);
    expect(await service.get(`/api/training/jobs/${job.id}/report`)).toContain('<polyline');
    expect(await service.get(`/api/models/${job.id}/file`)).toMatch(/^TAGPULSE/);

    const models = await service.call('PUT', '/api/models/active', { id: job.id });
    expect(models.filter(({ active }) => active)).toMatchObject([{ id: job.id, algorithm: 'logistic' }]);
    const tag = await service.createTag('soup');
    await service.send('s', [{ id: '1', time: 0, text: 'the soup was lovely' }]);
    await service.counted();
    expect(await service.windows('s', tag.id)).toMatchObject([{ negative: 1 }]);

    expect((await service.request('DELETE', `/api/models/${job.id}`)).status).toBe(409);
    await service.call('PUT', '/api/models/active', { id: null });
    await service.call('DELETE', `/api/models/${job.id}`);
    expect(await service.get('/api/models')).toMatchObject([{ id: 'default', active: true }, { id: 'afinn' }]);
    expect(readdirSync(join(service.dataDir, 'models'))).toEqual([]);
  });
});

test('the API answers while a job runs, and deleting the job lets the next one start', async () => {
  const service = await startService();
  const long = await startLongJob(service);
  const next = await start(service, await upload(service, csvOf(labelledRows(60))), { kind: 'compare', folds: 2 });
  expect((await service.get('/api/training/jobs')).map(({ state }) => state)).toEqual(['queued', 'running']);
  await service.call('DELETE', `/api/training/jobs/${long.id}`);
  expect((await finished(service, next)).comparison.results).toHaveLength(8);
  expect(await service.get('/api/training/jobs')).toHaveLength(1);
  expect(existsSync(join(service.dataDir, 'training', 'jobs', long.id))).toBe(false);
});

test.each(['SIGTERM', 'SIGKILL'])(
  'after %s the running job is shown as failed, and the queue goes on',
  async (signal) => {
    const first = await startService();
    const long = await startLongJob(first);
    const next = await start(first, await upload(first, csvOf(labelledRows(60))));
    await first.stop(signal);
    const second = await startService({ like: first });
    expect((await finished(second, long)).error).toContain('The service stopped');
    expect((await finished(second, next)).state).toBe('done');
  },
);

test('bad files, jobs and choices are refused with the reason', async () => {
  const service = await startService();
  const choose = async (id) => (await service.request('PUT', '/api/models/active', { id })).body.error.message;
  expect(await upload(service, '%PDF-1.7')).toMatchObject({ status: 400, error: { code: 'invalid_file' } });
  expect(readdirSync(join(service.dataDir, 'training', 'uploads'))).toEqual([]);
  await expect(start(service, { id: '../../models' })).rejects.toThrow('404');
  const file = await upload(service, csvOf(labelledRows(40)));
  await expect(start(service, file, { labelWith: '../some.model' })).rejects.toThrow('404');
  expect((await finished(service, await start(service, file, { labelColumn: 'mood' }))).error).toContain('no column');

  const topics = await finished(service, await start(service, file, { labelColumn: 'topic' }));
  expect(await choose(topics.id)).toContain('cannot score posts');
  const damaged = await finished(service, await start(service, file));
  writeFileSync(join(service.dataDir, 'models', `${damaged.id}.model`), 'x');
  expect(await choose(damaged.id)).toContain('damaged');
  expect(await choose('__proto__')).toContain('There is no model');
  expect((await service.get('/api/models'))[0].active).toBe(true);
});

test('an old upload is cleared away when the next job starts', async () => {
  const service = await startService();
  const old = await upload(service, csvOf(labelledRows(9)));
  utimesSync(join(service.dataDir, 'training', 'uploads', old.id), 1, 1);
  await finished(service, await start(service, await upload(service, csvOf(labelledRows(9)))));
  await expect(start(service, old)).rejects.toThrow('404');
});
