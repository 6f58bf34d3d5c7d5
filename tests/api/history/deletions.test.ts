import Fastify from 'fastify';
import { serializerCompiler, validatorCompiler } from 'fastify-type-provider-zod';
import { expect, onTestFinished, test } from 'vitest';
import { historyRoutes } from '../../../api/routes/history/index.ts';
import { changeTag, createTag } from '../../../core/settings/tags.ts';
import { Flusher } from '../../../stream-processor/history/flush.ts';
import { openPipeline } from '../../stream-processor/history/pipeline.ts';
import { forEachMode } from '../../support/adapters.ts';
import { apiClient } from '../../support/service.ts';

forEachMode('before the keeper has caught up', (mode) => {
  test.each([
    ['post', (word) => `it's ${word}`, "it's regret"],
    ['account', (word) => `at://did:web:${word === 'stays' ? 'ann.example' : 'ann'}/post/1`, 'at://did:web:ann/'],
  ])("readers hide a deleted %s and an edited tag's old matches, while counts stay", async (_, idOf, deletion) => {
    const pipeline = await openPipeline(mode);
    const term = await pipeline.takeTerm();
    const app = Fastify({ forceCloseConnections: true })
      .setValidatorCompiler(validatorCompiler)
      .setSerializerCompiler(serializerCompiler);
    historyRoutes({ ...pipeline, signal: term.signal })(app);
    onTestFinished(() => app.close());
    const { get, call } = apiClient(await app.listen({ host: '127.0.0.1', port: 0 }));
    await createTag(pipeline.settings, { query: 'tea' });
    const posts = ['stays', 'regret'].map((word, time) => ({ id: idOf(word), time, text: `tea #${word}` }));
    for (const stream of ['live', 'other']) await pipeline.count(stream, posts);
    await new Flusher(term).flush();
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
    expect((await get('/api/streams/live/posts?tag=tea')).posts).toEqual([]);
  });
});
