import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { Collection } from '../../core/documents/collection.ts';
import { RedisStore } from '../../storage/redis/redis-store.ts';
import { eventually, forEachMode } from '../support/adapters.ts';
import { startService } from '../support/service.ts';
import { describeWithServices, services } from '../support/services.ts';

const csv = (count) =>
  `id,time,text\n${Array.from({ length: count }, (_, index) => `${index},${1_700_000_000 - index},tea number ${index}\n`).join('')}`;

async function upload(service, path, body) {
  const headers = body instanceof FormData ? {} : { 'content-type': 'application/x-www-form-urlencoded' };
  const response = await fetch(service.url + path, { method: 'POST', headers, body, duplex: 'half' });
  return { status: response.status, body: await response.json() };
}

function formOf(content, fields = {}) {
  const form = new FormData();
  form.set('file', new Blob([content]), 'from a form.csv');
  for (const [name, value] of Object.entries(fields)) form.set(name, value);
  return form;
}

const until = (service, id, isReached) =>
  eventually(async () => {
    const replay = await service.get(`/api/replays/${id}`);
    return isReached(replay) && replay;
  });
const finished = (service, id) => until(service, id, ({ state }) => state === 'finished');
/** The file of a finished replay stays for two minutes. */
const noFilesLeft = (service) =>
  eventually(async () => {
    const played = (await service.get('/api/replays')).filter(({ state }) => state === 'finished');
    return readdirSync(join(service.dataDir, 'uploads')).every((name) => played.some(({ id }) => id === name));
  });

describe('uploads', () => {
  let service: Awaited<ReturnType<typeof startService>>;
  beforeAll(async () => {
    service = await startService({ shared: true, args: ['--upload-limit', '1'] });
  });
  afterAll(() => service.dispose());

  test('one request uploads and plays a file, and the same file again adds nothing', async () => {
    for (const _ of [1, 2]) {
      const { status, body } = await upload(
        service,
        '/api/replays?stream=raw&speed=max',
        gzipSync('text\nsame\nsame\n'),
      );
      expect(status).toBe(201);
      expect(await finished(service, body.id)).toMatchObject({ sent: 2, total: 2, fraction: 1, sendAlerts: false });
      expect(await service.get('/api/streams/raw')).toMatchObject({ kind: 'replay', posts: 2, duplicates: 0 });
    }
    await noFilesLeft(service);
  });

  test('a stopped upload goes on from where it stopped when the file is uploaded again, unless its stream is new', async () => {
    const start = async (query) => (await upload(service, `/api/replays?stream=twice&${query}`, csv(2000))).body.id;
    const first = await start('rate=100');
    await until(service, first, ({ sent }) => sent > 0);
    await service.call('POST', `/api/replays/${first}/stop`);

    expect(await finished(service, await start('speed=max'))).toMatchObject({
      sent: 2000,
      warnings: [expect.stringContaining('An earlier replay sent')],
    });
    expect((await service.get('/api/streams/twice')).posts).toBe(2000);

    await service.call('DELETE', '/api/streams/twice');
    expect(await finished(service, await start('speed=max'))).toMatchObject({ sent: 2000, warnings: [] });
    expect((await service.get('/api/streams/twice')).posts).toBe(2000);
  });

  test('a form names the stream after its file, and its fields are options', async () => {
    const { body } = await upload(
      service,
      '/api/replays',
      formOf(`${csv(3)}9,never,bad\n`, { speed: 'max', sendAlerts: 'true' }),
    );
    expect(await finished(service, body.id)).toMatchObject({
      stream: 'from-a-form',
      sendAlerts: true,
      tally: { rows: 4, accepted: 3, rejected: 1 },
      rejects: [{ line: 5 }],
    });
  });

  test('a preview shows what is missing, and options mend it before the start', async () => {
    const { body } = await upload(service, '/api/uploads?name=days.csv', 'date,text,other\n01/02/2024,first,second\n');
    expect(body).toMatchObject({
      stream: 'days',
      preview: {
        problem: expect.stringContaining('ambiguous'),
        mapping: { columns: ['date', 'text', 'other'] },
        rows: [['01/02/2024', 'first', 'second']],
      },
    });
    expect((await service.request('POST', `/api/uploads/${body.id}/replay`, {})).status).toBe(400);

    const options = { dateOrder: 'dmy', textColumn: 'other' };
    expect(await service.call('POST', `/api/uploads/${body.id}/preview`, options)).toMatchObject({
      problem: null,
      posts: [{ text: 'second', time: '2024-02-01T00:00:00.000Z' }],
    });
    await service.call('POST', `/api/uploads/${body.id}/replay`, options);
    await finished(service, body.id);
    expect((await service.get('/api/streams/days')).firstTime).toBe('2024-02-01T00:00:00.000Z');
  });

  test.each([
    ['a declared size past the limit', '', () => csv(50_000), 413],
    ['an undeclared size past the limit', '', () => new Blob([csv(50_000)]).stream(), 413],
    ['a form of undeclared size past the limit', '', () => formOf(csv(50_000)), 413],
    ['a file without texts', '', () => 'id,amount\n1,2\n', 400],
    ['no file', '', () => '', 400],
    ['a speed and a rate', '&speed=2&rate=2', () => csv(1), 400],
    ['an unknown zone', '&timezone=Mars', () => csv(1), 400],
    ['a bad field', '', () => formOf(csv(1), { speed: 'fast' }), 400],
  ])('%s is refused and leaves nothing behind', async (_, query, body, status) => {
    expect((await upload(service, `/api/replays?stream=refused${query}`, body())).status).toBe(status);
    expect((await service.request('GET', '/api/streams/refused')).status).toBe(404);
    await noFilesLeft(service);
  });

  test.each([
    ['is cut off', 'abc', 400],
    ['passes the limit without declaring its size', csv(50_000), 413],
  ])('a form that %s is refused', async (_, content, status) => {
    const response = await fetch(`${service.url}/api/uploads`, {
      method: 'POST',
      headers: { 'content-type': 'multipart/form-data; boundary=b' },
      body: new Blob([
        `--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n${content}`,
      ]).stream(),
      duplex: 'half',
    });
    expect(response.status).toBe(status);
    await noFilesLeft(service);
  });

  test('a replay can be paused, resumed and stopped', async () => {
    const { id } = (await upload(service, '/api/replays?stream=steered&rate=20', csv(5000))).body;
    expect((await service.call('POST', `/api/replays/${id}/pause`)).state).toBe('paused');
    await service.call('POST', `/api/replays/${id}/resume`);
    await until(service, id, ({ state, sent }) => state === 'playing' && sent > 0);
    expect((await service.call('POST', `/api/replays/${id}/stop`)).state).toBe('stopped');
    expect((await service.request('POST', `/api/replays/${id}/resume`)).status).toBe(409);
    await noFilesLeft(service);
    await service.call('DELETE', `/api/replays/${id}`);
    expect((await service.request('GET', `/api/replays/${id}`)).status).toBe(404);
  });

  test('deleting its stream stops a replay for good', async () => {
    const { id } = (await upload(service, '/api/replays?stream=doomed&rate=200', csv(20_000))).body;
    await until(service, id, ({ sent }) => sent > 0);
    await service.call('DELETE', '/api/streams/doomed');
    expect(await service.get(`/api/replays/${id}`)).toMatchObject({
      state: 'stopped',
      error: 'Its stream was deleted.',
    });
    await noFilesLeft(service);
    await service.counted();
    expect((await service.request('GET', '/api/streams/doomed')).status).toBe(404);
  });
});

forEachMode('after a crash', (mode) => {
  test('a replay goes on from its position, and every post counts once', async () => {
    const isEmbedded = mode === 'embedded';
    const victim = await startService({ mode, args: isEmbedded ? [] : ['--role', 'producer'] });
    const first = isEmbedded ? victim : await startService({ like: victim, args: ['--role', 'api,processor'] });
    const { id } = (await upload(first, '/api/replays?stream=crash&speed=1000', csv(4000))).body;
    await until(first, id, ({ sent }) => sent > 1000);
    await victim.stop('SIGKILL');

    const heir = await startService({ like: victim, args: isEmbedded ? [] : ['--role', 'api,producer'] });
    expect((await finished(heir, id)).sent).toBe(4000);
    const { posts, duplicates } = await heir.get('/api/streams/crash');
    expect(posts).toBe(4000);
    expect(duplicates).toBeLessThan(3000);
  });
});

describeWithServices('when Redis loses its last writes', () => {
  test('a replay that had just finished still has its file, and finishes again', async () => {
    const service = await startService({ mode: 'distributed' });
    const store = await RedisStore.open({ url: services.redis, namespace: service.namespace });
    onTestFinished(() => store.close());
    const { id } = (await upload(service, '/api/replays?stream=again&speed=max', csv(50))).body;
    await finished(service, id);
    await noFilesLeft(service);

    const bookmarks = new Collection(store, '_replay-bookmarks');
    for (const key of (await bookmarks.all()).keys()) await bookmarks.delete(key);
    await new Collection(store, 'replays').update(id, (replay) => ({
      ...replay,
      state: 'playing',
      progress: { ...replay.progress, sent: 20 },
    }));
    const replay = await until(service, id, ({ state }) => state === 'finished' || state === 'failed');
    expect(replay).toMatchObject({ state: 'finished', sent: 50 });
    expect(await service.get('/api/streams/again')).toMatchObject({ posts: 50, duplicates: 30 });
  });
});
