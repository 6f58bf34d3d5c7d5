import { once } from 'node:events';
import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { sleep } from '../../core/base/time.ts';
import { STEPS } from '../../core/windows/steps.ts';
import { buildRelease, hasCommit, RELEASE_1 } from '../../tools/services/released-build.ts';
import { eventually, forEachMode } from '../support/adapters.ts';
import { calmThenSpike } from '../support/alerts.ts';
import { runCli, spawnCli } from '../support/cli.ts';
import { madeUpPosts, outsideQuery, START } from '../support/history.ts';
import { csvOf, labelledRows } from '../support/labelled.ts';
import { expectSameStreams } from '../support/same-streams.ts';
import { startService } from '../support/service.ts';
import { startJetstream } from '../support/stand-ins/jetstream.ts';

const LATER = START + 5 * 86_400_000;
const POSTS = {
  unfilled: madeUpPosts(700),
  filled: madeUpPosts(300, { first: 700, start: LATER }),
  inOutbox: madeUpPosts(200, { first: 1000 }),
  uncounted: madeUpPosts(100, { first: 1200 }),
};
const ALL = Object.values(POSTS).flat();
/** Two are in Dutch, which the release did not detect, and scored as English. */
const UNDECLARED = [
  'Deze thee is echt heerlijk, ik ben er heel blij mee',
  'Wat een vreselijke dag, de trein was weer te laat',
  'The ferry was late again and I am not happy about it',
].map((text, index) => ({ id: `nl${index}`, time: START + index * 7000, text }));
const KEPT = ['/api/alerts', '/api/alert-rules', '/api/replays', '/api/models', '/api/corrections'];

/** Leaves an installation of the release as a kill would, with every kind of work half done. */
async function makeInstallation(dist, mode) {
  const bin = join(dist, 'cli/main.js');
  const jetstream = await startJetstream();
  const demo = await startService({ bin, mode, demo: true });
  await expect.poll(async () => (await demo.get('/api/tags')).length).toBeGreaterThan(2);
  await demo.call('PATCH', '/api/tags/nimbrel', { query: 'nimbrel OR rain' });
  await demo.stop();

  const old = await startService({ bin, like: demo, args: ['--source', 'bluesky', '--bluesky-url', jetstream.url] });
  for (const name of ['tea', 'twin']) await old.createTag(name === 'tea' ? 'tea' : 'coffee', name);
  await old.call('PATCH', '/api/alert-rules/tea', { sensitivity: 'high' });
  await old.createTag('lang:nl', 'dutch');
  await old.createTag('(thee OR trein OR ferry) -lang:nl', 'other');
  await old.send('world', [...UNDECLARED, ...POSTS.uncounted]);
  await old.send('alarm', Object.values(calmThenSpike()).flat());
  const upload = await old.call('POST', '/api/uploads?name=soup.csv', 'id,time,text\n1,2024-01-01T00:00:00Z,soup\n');
  await old.call('POST', `/api/uploads/${upload.id}/replay`, { stream: 'soup', rate: 100 });
  const file = await old.call('POST', '/api/training/files', csvOf(labelledRows(60)));
  const job = await old.call('POST', '/api/training/jobs', { kind: 'train', fileId: file.id });
  await expect.poll(() => old.get(`/api/training/jobs/${job.id}`)).toMatchObject({ state: 'done' });
  await expect.poll(() => old.get('/api/alerts?stream=alarm')).toHaveLength(1);
  await expect.poll(() => old.get('/api/replays')).toMatchObject([{ state: 'finished' }]);
  await jetstream.connected();
  const [regretted] = ['regretted tea', 'kept tea'].map((text) => jetstream.post(text));
  await old.send('shop', POSTS.unfilled);
  await expect.poll(() => old.request('GET', '/api/streams/live')).toMatchObject({ body: { posts: 2 } });
  await old.archived();

  // Without these files the backfill gets half way, and without a scratch folder rows stay in the outbox.
  const [parts, scratch] = ['_parts/shop', '_scratch'].map((path) => join(old.dataDir, 'archive', path));
  const hidden = readdirSync(parts).map((name) => [join(parts, name), join(old.dataDir, name)]);
  for (const [path, away] of hidden) renameSync(path, away);
  await old.send('shop', POSTS.filled);
  await old.archived();
  await old.createTag('coffee');
  await eventually(async () => (await old.windows('shop', 'coffee')).length > 0, 'the backfill to begin');
  await eventually(() => {
    try {
      rmSync(scratch, { recursive: true, force: true });
      writeFileSync(scratch, '');
      return true;
    } catch {}
  });
  await old.send('shop', POSTS.inOutbox);
  jetstream.delete(regretted);
  await expect.poll(async () => JSON.stringify(await old.windows('live', 'tea'))).not.toContain('regretted');
  await old.counted();
  expect(await old.get('/api/progress')).toMatchObject({ unarchived: POSTS.inOutbox.length });
  expect(await old.get('/api/backfills')).toMatchObject([{ tagId: 'coffee' }]);
  const kept = await Promise.all(KEPT.map(old.get));
  // The demo has alerts at some times of day. Its examples hold copies, of which only the first is shown now.
  for (const alert of kept[0].filter(({ stream }) => stream === 'demo'))
    alert.examples = expect.arrayContaining(alert.examples.slice(0, 1).map((first) => expect.objectContaining(first)));
  await old.stop('SIGKILL');
  for (const [path, away] of hidden) renameSync(away, path);
  rmSync(scratch);

  if (mode === 'embedded') {
    const { SqliteLog } = await import(join(dist, 'storage/sqlite/sqlite-log.js'));
    const log = new SqliteLog(join(old.dataDir, 'log.sqlite'));
    await log.append('shop', POSTS.uncounted);
    await log.close();
  } else {
    const api = await startService({ bin, like: old, args: ['--role', 'api'] });
    await api.send('shop', POSTS.uncounted);
    await api.stop();
  }
  return { old, bin, kept, modelId: job.id };
}

/** Scores the release's posts again, and compares them with the same posts as this build counts them. */
async function expectRescoredAsFresh(service) {
  const countOf = async (tagId) => (await service.get(`/api/streams/world/posts?tag=${tagId}`)).total;
  expect([await countOf('dutch'), await countOf('other')]).toEqual([0, 3]);
  await service.call('POST', '/api/streams/world/rescore');
  await service.send('fresh', [...UNDECLARED, ...POSTS.uncounted]);
  await expect.poll(() => service.get('/api/streams/world/rescore')).toMatchObject({ state: 'done', rescored: 103 });
  await service.archived();
  expect([await countOf('dutch'), await countOf('other')]).toEqual([2, 1]);
  await expectSameStreams(service, 'world', 'fresh', ['dutch', 'other', 'tea']);
}

describe.skipIf(!hasCommit(RELEASE_1))("data that the first release's own build wrote", () => {
  let dist;
  beforeAll(async () => {
    dist = await buildRelease(RELEASE_1);
  }, 600_000);

  forEachMode('the upgrade', (mode) => {
    it('survives kills, and opens all of it', { timeout: 300_000 }, async () => {
      const { old, bin, kept, modelId } = await makeInstallation(dist, mode);
      const serve = ['serve', '--port', '0', '--no-demo', ...old.placeArgs];
      let logged = '';
      for (const delay of [0, 40, 150]) {
        const { child, output, exited } = spawnCli(serve);
        await Promise.race([once(child.stderr, 'data'), once(child.stdout, 'data')]);
        await sleep(delay);
        child.kill('SIGKILL');
        await exited;
        logged += output.stderr;
      }
      const service = await startService({ like: old });
      expect(logged + service.output.stderr).toMatch(/Upgrading the archive: \d+ of \d+ files/);
      await service.send('shop', ALL);
      await service.archived();
      await expect.poll(() => service.get('/api/backfills')).toEqual([]);

      expect(await service.get('/api/streams/shop')).toMatchObject({ posts: ALL.length, duplicates: ALL.length });
      const coffee = ALL.filter(({ text }) => text.includes('coffee'));
      for (const step of STEPS) {
        const windows = await service.windows('shop', 'coffee', `step=${step}`);
        expect(windows).toEqual(await service.windows('shop', 'twin', `step=${step}`));
        expect(windows.reduce((sum, { count }) => sum + count, 0)).toBe(coffee.length);
      }
      const tagsOf = ({ text }) => (text.includes('coffee') ? ['coffee', 'twin'] : text.includes('tea') ? ['tea'] : []);
      const sql = "SELECT id, text, list_sort(tags) FROM posts WHERE stream = 'shop' ORDER BY id";
      const answer = await service.call('POST', '/api/sql', { sql });
      expect(answer.rows).toEqual(ALL.map((post) => [post.id, post.text, tagsOf(post)]));
      expect(answer.incomplete).toBeUndefined();
      expect((await service.get('/api/streams/live/posts')).posts).toMatchObject([{ text: 'kept tea' }]);
      expect(await service.get('/api/streams/shop/coverage')).toMatchObject({ tags: [], damaged: [] });
      expect(await Promise.all(KEPT.map(service.get))).toMatchObject(kept);
      await service.call('PUT', '/api/models/active', { id: modelId });
      await expectRescoredAsFresh(service);
      const streamsOf = Object.fromEntries((await service.get('/api/tags')).map(({ id, streams }) => [id, streams]));
      expect(streamsOf).toMatchObject({ aerolume: ['demo'], nimbrel: null, tea: null });

      const outside = (stream, column) =>
        outsideQuery(`SELECT ${column} FROM '${old.dataDir}/archive/v1/${stream}/*.parquet' ORDER BY id`);
      await expect.poll(() => outside('live', 'text')).toEqual([{ text: 'kept tea' }]);
      expect(await service.stop()).toBe(0);
      expect(await outside('shop', 'id')).toEqual(ALL.map(({ id }) => ({ id })));
      for (const name of mode === 'embedded' ? ['store.sqlite', 'log.sqlite'] : []) {
        expect(readFileSync(join(old.dataDir, name)).includes('regretted tea'), name).toBe(false);
      }
      const refusal = await runCli(serve, { bin });
      expect(refusal.stderr).toContain('format version 2');
    });
  });
});
