import { copyFileSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { DAY, HOUR } from '../../../core/base/time.ts';
import { forEachMode } from '../../support/adapters.ts';
import { jsonLines, tempDir } from '../../support/cli.ts';
import { madeUpPosts, outsideQuery } from '../../support/history.ts';
import { startService } from '../../support/service.ts';

const aged = (id, age, text = 'good tea', more = {}) => ({ id, time: Date.now() - age, text, ...more });
const countOf = async (service, stream, tag) =>
  (await service.windows(stream, tag, 'step=1d')).reduce((sum, { count }) => sum + count, 0);
const totalOf = async (service, path = 'shop/posts') => (await service.get(`/api/streams/${path}`)).total;

function filesWith(folder, text) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return files
    .filter(({ parentPath, name }) => readFileSync(join(parentPath, name)).includes(text))
    .map(({ name }) => name);
}

forEachMode('counted data', (mode) => {
  it.each([
    ['cut short', (path) => truncateSync(path, 100)],
    ['overwritten in part', (path) => writeFileSync(path, readFileSync(path).fill(7, 4, 600))],
  ])('outlives a file that is %s, says what it lacks, and takes the file back', async (_, spoil) => {
    const service = await startService({ mode });
    await service.createTag('tea');
    await service.send('shop', [aged('first', 0), ...madeUpPosts(299)]);
    await service.archived();
    const folder = join(service.dataDir, 'archive/_parts/shop');
    const names = readdirSync(folder);
    const backup = tempDir();
    for (const name of names) copyFileSync(join(folder, name), join(backup, name));
    for (const name of names) spoil(join(folder, name));
    await service.send('shop', [aged('a', 0), aged('b', 0, 'coffee')]);
    await service.archived();

    const { body, headers } = await service.request('GET', '/api/streams/shop/posts');
    expect(body).toMatchObject({ total: 2, incomplete: true, lacks: ['damaged'] });
    expect(headers.get('tagpulse-incomplete')).toBe('damaged');
    const sql = await service.call('POST', '/api/sql', { sql: 'SELECT count(*) FROM posts' });
    expect(sql).toMatchObject({ rows: [[2]], incomplete: true });
    const download = await service.request('GET', '/api/streams/shop/export/posts');
    expect(download.headers.get('content-disposition')).toContain('shop-posts-incomplete.csv');
    for (const place of [service.output.stderr, await service.get('/metrics')]) expect(place).toContain(names[0]);
    expect((await service.get('/api/streams/shop/coverage')).damaged).toHaveLength(names.length);
    await service.createTag('coffee');
    await expect.poll(() => service.get('/api/backfills')).toEqual([]);
    const page = await service.get('/api/streams/shop/windows?tag=coffee&step=1d');
    expect(page).toMatchObject({ windows: [{ count: 1 }], incomplete: true, lacks: ['damaged'] });

    for (const name of names) copyFileSync(join(backup, name), join(folder, name));
    await expect.poll(() => countOf(service, 'shop', 'coffee')).toBe(101);
    expect(await service.get('/api/streams/shop/posts?limit=1')).not.toHaveProperty('incomplete');
    expect(await totalOf(service)).toBe(302);
  });

  it('comes back whole with a restored tag, and is unknown where a later tag cannot be counted', async () => {
    const service = await startService({ mode, args: ['--retain-archive', '2s', '--retain-windows', 'forever'] });
    const tea = await service.createTag('tea');
    await service.call('PATCH', '/api/alert-rules/tea', { sensitivity: 'high' });
    await service.send('shop', [aged('now', 0), ...Array.from({ length: 99 }, (_, n) => aged(`p${n}`, DAY + n))]);
    await service.archived();
    await expect.poll(() => totalOf(service)).toBe(0);
    await service.call('DELETE', '/api/tags/tea');
    await service.send('shop', [aged('while removed', 0)]);
    await service.counted();
    expect(await service.get('/api/removed-tags')).toMatchObject([tea]);
    expect(await service.call('POST', '/api/tags/tea/restore')).toEqual(tea);
    expect(await countOf(service, 'shop', 'tea')).toBe(101);
    expect(await service.get('/api/alert-rules')).toMatchObject([{ sensitivity: 'high' }]);
    expect(await service.get('/api/streams/shop/windows?tag=tea')).not.toHaveProperty('unknown');
    expect((await service.request('POST', '/api/tags/tea/restore')).status).toBe(404);

    const { countableFrom } = await service.get('/api/streams/shop/coverage');
    expect(Date.parse(countableFrom)).toBeGreaterThan(Date.now() - HOUR);
    await service.createTag('good');
    await expect
      .poll(() => service.get('/api/streams/shop/windows?tag=good'))
      .toMatchObject({ incomplete: true, unknown: [{ from: null, reason: 'expired' }] });
    const { headers } = await service.request('GET', '/api/streams/shop/trends/share');
    expect(headers.get('tagpulse-incomplete')).toBe('expired');
    expect(await service.get(`/api/streams/shop/posts?from=${Date.now() - 2 * DAY}`)).toMatchObject({
      lacks: ['expired'],
    });
  });

  it('is counted for a tag only in its streams, and stays where a change of streams keeps it', async () => {
    const service = await startService({ mode });
    await service.call('POST', '/api/tags', { query: 'tea', streams: ['one'] });
    for (const stream of ['one', 'two']) await service.send(stream, [aged('a', 0)]);
    await service.archived();
    const counts = () => Promise.all(['one', 'two'].map((stream) => countOf(service, stream, 'tea')));
    expect(await counts()).toEqual([1, 0]);
    expect(await service.get('/api/streams/two/posts?tag=tea')).toMatchObject({ total: 0, lacks: ['elsewhere'] });
    expect(await service.get('/api/streams/two/posts')).toMatchObject({ posts: [{ tags: [] }] });
    await service.call('PATCH', '/api/tags/tea', { streams: null });
    expect(await service.get('/api/streams/one/windows?tag=tea')).not.toHaveProperty('unknown');
    await expect.poll(counts).toEqual([1, 1]);
  });

  it('is archived only where it matches with --archive matched', async () => {
    const service = await startService({ mode, args: ['--archive', 'matched'] });
    await service.createTag('tea');
    await service.send('shop', [aged('a', 0), aged('b', 0, 'coffee')]);
    await service.archived();
    expect(await service.get('/api/streams/shop/posts')).toMatchObject({ posts: [{ id: 'a' }], lacks: ['unmatched'] });
    expect(await service.get('/api/streams/shop/posts?tag=tea')).not.toHaveProperty('incomplete');
    expect(await service.get('/api/streams/shop')).toMatchObject({ posts: 2 });
    await service.createTag('coffee');
    await expect.poll(() => service.get('/api/streams/shop/windows?tag=coffee')).toMatchObject({ lacks: ['expired'] });
    await expect
      .poll(() => service.get('/api/storage'))
      .toMatchObject({ archive: 'matched', streams: [{ name: 'shop', fileBytes: expect.toSatisfy((n) => n > 0) }] });
    expect(await service.get('/metrics')).toMatch(/_stream_store_bytes{stream="shop"} [1-9].*_disk_free_bytes [1-9]/s);
  });
});

it('brings the tags of the public files up to date within --erase-within', async () => {
  const service = await startService({ args: ['--erase-within', '3s'] });
  await service.send('shop', [aged('a', 0)]);
  await service.archived();
  await service.createTag('tea');
  const sql = `SELECT id, tags FROM '${service.dataDir}/archive/v1/shop/*.parquet'`;
  await expect.poll(() => outsideQuery(sql)).toEqual([{ id: 'a', tags: ['tea'] }]);
});

it('exports all that is counted, without waiting for the archive by hand', async () => {
  const service = await startService();
  await service.send('shop', madeUpPosts(900));
  await service.counted();
  await service.createTag('tea');
  const exportOf = async (path) =>
    jsonLines(await service.get(`/api/streams/shop/export/${path}&tag=tea&format=jsonl`));
  const [posts, days] = await Promise.all([exportOf('posts?'), exportOf('windows?step=1d')]);
  expect([posts.length, days.reduce((sum, { count }) => sum + count, 0)]).toEqual([300, 300]);
});

it('counts every post that is accepted after log.sqlite was deleted', async () => {
  const first = await startService();
  for (let n = 0; n < 10; n++) await first.send('shop', [aged(`old ${n}`, 0)]);
  await first.counted();
  await first.stop();
  for (const name of readdirSync(first.dataDir)) if (name.startsWith('log.sqlite')) rmSync(join(first.dataDir, name));
  const service = await startService({ like: first });
  for (let n = 0; n < 15; n++) await service.send('shop', [aged(`new ${n}`, 0)]);
  await service.archived();
  expect(await totalOf(service)).toBe(25);
  expect(service.output.stderr).toContain('log.sqlite was missing');
});

it('leaves expired text in no file', async () => {
  const service = await startService({ args: ['--retain-x-text', '3s'] });
  await service.createTag('tea');
  const secret = (n) => aged(`x${n}`, n * 100, `tea of the quokka ${n}`, { source: 'x' });
  await service.send('shop', [
    aged('other', 0, 'tea of the wombat'),
    ...Array.from({ length: 200 }, (_, n) => secret(n)),
  ]);
  await service.archived();
  const sql = { sql: 'SELECT count(text) FROM posts' };
  await expect.poll(() => service.call('POST', '/api/sql', sql)).toMatchObject({ rows: [[1]] });
  await service.stop();
  expect(filesWith(service.dataDir, 'wombat')).toContain('store.sqlite');
  expect(filesWith(service.dataDir, 'quokka')).toEqual([]);
  const inParquet = `SELECT DISTINCT text FROM read_parquet('${service.dataDir}/archive/_parts/shop/*') WHERE text <> ''`;
  expect(await outsideQuery(inParquet)).toEqual([{ text: 'tea of the wombat' }]);
});

it("keeps a stream's first time clear of a stray one, and moves it with expiry", async () => {
  const service = await startService({ args: ['--retain-archive', '4s', '--retain-windows', '4s'] });
  const posts = [aged('old', 3 * DAY), aged('new', 0)];
  await service.send('shop', [...posts, { id: 'in seconds', time: Math.floor(Date.now() / 1000), text: 'tea' }]);
  await service.counted();
  const firstTime = async () => Date.parse((await service.get('/api/streams/shop')).firstTime);
  expect(await firstTime()).toBeGreaterThanOrEqual(posts[0].time);
  await expect.poll(firstTime).toBeGreaterThan(posts[0].time + 2 * DAY);
});
