import Fastify from 'fastify';
import { serializerCompiler, validatorCompiler } from 'fastify-type-provider-zod';
import { expect, onTestFinished, test } from 'vitest';
import { historyRoutes } from '../../../api/routes/history/index.ts';
import { noteLoss } from '../../../core/archive/coverage.ts';
import { HOUR } from '../../../core/base/time.ts';
import { changeTag, createTag } from '../../../core/settings/tags.ts';
import { loadScorer } from '../../../sentiment/load-scorer.ts';
import { openPipeline } from '../../stream-processor/history/pipeline.ts';
import { forEachMode } from '../../support/adapters.ts';
import { jsonLines } from '../../support/cli.ts';
import { madeUpPosts, START } from '../../support/history.ts';
import { apiClient } from '../../support/service.ts';

async function serve(pipeline) {
  const app = Fastify({ forceCloseConnections: true })
    .setValidatorCompiler(validatorCompiler)
    .setSerializerCompiler(serializerCompiler);
  historyRoutes({ ...pipeline, ...pipeline.context(), storage() {} })(app);
  onTestFinished(() => app.close());
  return apiClient(await app.listen({ host: '127.0.0.1', port: 0 }));
}

test('takes no steady hashtag for a rising one when its early days have expired', async () => {
  const pipeline = await openPipeline('embedded');
  const { get } = await serve(pipeline);
  const posts = Array.from({ length: 500 }, (_, n) => ({ id: `${n}`, time: START + n * HOUR, text: '#steady' }));
  await pipeline.count('live', posts.slice(0, 200));
  await pipeline.store.changeCatalog({ stream: 'live', removeSegments: await pipeline.segmentsOf('live') });
  await pipeline.count('live', posts.slice(200));
  await noteLoss(pipeline.store, await pipeline.store.stream('live'), {
    tagVersion: 0,
    before: posts[200].time,
    kind: 'expired',
  });
  expect(await get('/api/streams/live/trends/hashtags')).toMatchObject({ top: [{ count: 300 }], rising: [] });
});

test("an export scores a new tag's posts toward it before the backfill has", async () => {
  const scorer = await loadScorer();
  const pipeline = await openPipeline('embedded', { scorers: async () => scorer });
  const { get } = await serve(pipeline);
  const text = 'Zentro was slow and rude, but Malvix has been wonderful';
  await pipeline.count('live', [{ id: 'a', time: START, text }]);
  for (const [query, sentiment] of Object.entries({ zentro: 'negative', malvix: 'positive' })) {
    await createTag(pipeline.settings, { query, sentiment: 'toward' });
    const body = await get(`/api/streams/live/export/posts?tag=${query}&sentiment=${sentiment}&format=jsonl`);
    expect(jsonLines(body)).toMatchObject([{ sentiment, scoredToward: query }]);
  }
});

forEachMode('before the archive leader has caught up', (mode) => {
  test.each([
    ['post', (word) => `it's ${word}`, "it's regret"],
    ['account', (word) => `at://did:web:${word === 'stays' ? 'ann.example' : 'ann'}/post/1`, 'at://did:web:ann/'],
  ])("readers hide a deleted %s and an edited tag's old matches, while counts stay", async (_, idOf, deletion) => {
    const pipeline = await openPipeline(mode);
    const { get, call } = await serve(pipeline);
    await createTag(pipeline.settings, { query: 'tea' });
    const posts = ['stays', 'regret'].map((word, time) => ({ id: idOf(word), time, text: `tea #${word}` }));
    for (const stream of ['live', 'other']) await pipeline.count(stream, posts);
    await pipeline.store.addDeletions('live', [deletion]);

    for (const path of [
      'posts',
      'preview?query=tea',
      'trends/hashtags',
      'export/posts',
      'export/windows?format=jsonl',
    ]) {
      const body = JSON.stringify(await get(`/api/streams/live/${path}`));
      expect([body.includes('stays'), body.includes('regret')], path).toEqual([true, false]);
    }
    const sql = 'SELECT stream, count(*) FROM posts GROUP BY 1 ORDER BY 1';
    const { rows } = await call('POST', '/api/sql', { sql });
    expect(Object.fromEntries(rows)).toEqual({ live: 1, other: 2 });
    expect(await get('/api/streams/live/trends/share')).toMatchObject([{ count: 2 }]);

    await changeTag(pipeline.settings, 'tea', { query: 'coffee' });
    expect(await get('/api/streams/live/posts?tag=tea')).toMatchObject({ posts: [], lacks: ['backfill'] });
  });

  test("an export matches a new tag's posts itself, and other answers say that they are incomplete", async () => {
    const pipeline = await openPipeline(mode);
    const { get, request } = await serve(pipeline);
    await pipeline.count('live', madeUpPosts(90));
    await createTag(pipeline.settings, { query: 'tea' });
    const { body, headers } = await request('GET', '/api/streams/live/export/posts?tag=tea&format=jsonl');
    expect(jsonLines(body).map(({ tags }) => tags)).toEqual(Array(30).fill(['tea']));
    expect(headers.has('tagpulse-incomplete')).toBe(false);
    for (const path of ['posts', 'trends/hashtags', 'trends/words']) {
      expect(await get(`/api/streams/live/${path}?tag=tea`), path).toMatchObject({ incomplete: true });
    }
    for (const path of ['summaries/days?tag=tea', 'trends/share']) {
      expect((await request('GET', `/api/streams/live/${path}`)).headers.get('tagpulse-incomplete')).toBe('backfill');
    }
    expect(await get('/api/streams/live/trends/hashtags')).not.toHaveProperty('incomplete');
  });
});
