import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { launchS3, s3Problem } from '../../tools/services/s3-server.ts';
import { runCli, tempDir } from '../support/cli.ts';
import { csvOf, labelledRows } from '../support/labelled.ts';
import {
  describeWithS3,
  describeWithServicesAndS3,
  newS3Place,
  openS3Files,
  s3Args,
  startS3Relay,
} from '../support/s3.ts';
import { startService } from '../support/service.ts';
import { describeUnless } from '../support/services.ts';
import { countedPosts, teaPosts } from './own-servers.ts';

const POSTS = 'id,time,text\n1,2024-01-01T00:00:00Z,the soup was lovely\n2,2024-01-01T00:00:01Z,the soup was lovely\n';

const read = (service, path, field) => async () => (await service.get(path))[field];

async function expectRefusal(place, reason, env = {}) {
  const { code, stderr } = await runCli(['serve', '--port', '0', '--data', tempDir(), ...s3Args(place)], { env });
  expect({ code, lines: stderr.trimEnd().split('\n') }).toEqual({ code: 2, lines: [expect.stringMatching(reason)] });
}

describeWithServicesAndS3('roles that share no folder', () => {
  it('replay an upload, and score with a model, that another process was given', async () => {
    const api = await startService({ mode: 'distributed', s3: true, args: ['--role', 'api'] });
    const opposite = { positive: 'negative', negative: 'positive', neutral: 'neutral' };
    const rows = labelledRows(120).map((row) => ({ ...row, sentiment: opposite[row.sentiment] }));
    const [otherApi, processor, producer] = await Promise.all(
      ['api', 'processor', 'producer'].map((role) => startService({ like: api, args: ['--role', role] })),
    );
    expect(new Set([api, otherApi, processor, producer].map(({ dataDir }) => dataDir)).size).toBe(4);

    // The first API holds the lease, so it trains on a file that it never received.
    const file = await otherApi.call('POST', '/api/training/files', csvOf(rows));
    const { id } = await otherApi.call('POST', '/api/training/jobs', { kind: 'train', fileId: file.id });
    await expect.poll(read(api, `/api/training/jobs/${id}`, 'state')).toBe('done');
    expect((await otherApi.get(`/api/training/jobs/${id}/predictions`)).trim().split('\n')).toHaveLength(121);
    expect(await otherApi.get(`/api/models/${id}/file`)).toMatch(/^TAGPULSE/);
    await otherApi.call('PUT', '/api/models/active', { id });

    const tag = await api.createTag('soup');
    const upload = await api.call('POST', '/api/uploads?name=soup.csv', POSTS);
    await otherApi.call('POST', `/api/uploads/${upload.id}/replay`, { stream: 'soup', rate: 100 });
    await expect.poll(read(api, `/api/replays/${upload.id}`, 'state')).toBe('finished');
    // The posts are dated now, so a window may end between them.
    const windows = await api.windows('soup', tag.id);
    const total = (field) => windows.reduce((sum, window) => sum + window[field], 0);
    expect([total('count'), total('negative')]).toEqual([2, 2]);
    await api.archived();
    const lovely = await otherApi.createTag('lovely');
    await expect.poll(read(api, `/api/streams/soup/posts?tag=${lovely.id}`, 'total')).toBe(2);
    expect(await otherApi.call('POST', '/api/sql', { sql: 'SELECT tags FROM posts' })).toMatchObject({
      rows: Array(2).fill([['soup', 'lovely']]),
    });

    const bucket = await openS3Files(api.s3);
    const keys = async () => (await bucket.list('')).map(({ key }) => key).filter((key) => !key.startsWith('archive/'));
    const trainingFile = `training/uploads/${file.id}`;
    expect(await keys()).toEqual([
      `models/${id}.model`,
      `training/jobs/${id}/predictions.csv`,
      trainingFile,
      `uploads/${upload.id}`,
    ]);
    await api.call('PUT', '/api/models/active', { id: null });
    for (const path of [`models/${id}`, `training/jobs/${id}`, `replays/${upload.id}`])
      await api.call('DELETE', `/api/${path}`);
    expect(await keys()).toEqual([trainingFile]);
  });
});

describeWithS3('the embedded mode with files in S3', () => {
  it.each(['down', 'frozen'])('stays ready and counts while S3 is %s, and says so', async (state) => {
    const relay = await startS3Relay();
    const service = await startService({ s3: newS3Place(relay.endpoint) });
    const tag = await service.createTag('tea');
    await expect.poll(() => service.get('/readyz')).toMatchObject({ status: 'ok', checks: { s3: 'ok' } });
    expect(service.output.stderr).toBe('');
    relay.set(state);
    const degraded = { status: 'degraded', checks: { s3: expect.stringContaining('S3 bucket') } };
    await expect.poll(() => service.get('/readyz')).toMatchObject(degraded);
    await service.send('shop', teaPosts(0, 10));
    expect(await countedPosts(service, tag)).toBe(10);
    await expect.poll(read(service, '/api/streams/shop/posts', 'lacks')).toEqual(['unarchived']);
    relay.set('up');
    await expect.poll(read(service, '/api/streams/shop/posts', 'total')).toBe(10);
    await expect.poll(read(service, '/readyz', 'status')).toBe('ok');
  });

  it('starts while S3 is down, refuses uploads meanwhile, and then runs the job that waited', async () => {
    const relay = await startS3Relay();
    const first = await startService({ s3: newS3Place(relay.endpoint) });
    const file = await first.call('POST', '/api/training/files', csvOf(labelledRows(60)));
    expect(await first.stop()).toBe(0);
    relay.set('down');
    const service = await startService({ like: first });
    expect(service.output.stderr).toContain('warn Starting while S3 is unavailable');
    expect((await service.request('POST', '/api/uploads', POSTS)).status).toBe(503);
    const { id } = await service.call('POST', '/api/training/jobs', { kind: 'train', fileId: file.id });
    await expect.poll(read(service, `/api/training/jobs/${id}`, 'stage')).toMatch(/^Waiting: The S3 bucket/);
    relay.set('up');
    await expect.poll(read(service, `/api/training/jobs/${id}`, 'state')).toBe('done');
  });

  it('takes up the uploads of a data folder that was copied under the same keys', async () => {
    const first = await startService();
    const { id } = await first.call('POST', '/api/uploads?name=soup.csv', POSTS);
    await first.stop();
    const s3 = newS3Place();
    await (await openS3Files(s3)).put(`uploads/${id}`, join(first.dataDir, 'uploads', id));
    const service = await startService({ like: first, s3 });
    expect((await service.call('POST', `/api/uploads/${id}/preview`)).posts).toHaveLength(2);
  });

  it('does not start with a wrong bucket, or without credentials', async () => {
    await expectRefusal({ ...newS3Place(), bucket: 'no-such-bucket' }, /"no-such-bucket".*does not exist/);
    const none = { AWS_ACCESS_KEY_ID: '', AWS_SECRET_ACCESS_KEY: '', HOME: tempDir() };
    await expectRefusal(newS3Place(), /no AWS credentials/, none);
  });
});

describeUnless(s3Problem(), 'a server that checks credentials', () => {
  it('stops the start when they are wrong', async () => {
    const { server, endpoint } = await launchS3();
    onTestFinished(() => server.kill());
    // moto checks every request after this many.
    await fetch(`${endpoint}/moto-api/reset-auth`, { method: 'POST', body: '0' });
    await expectRefusal(newS3Place(endpoint), /InvalidAccessKeyId/);
  });
});
