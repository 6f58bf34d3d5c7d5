import { expect, it } from 'vitest';
import { eventually } from '../../support/adapters.ts';
import { madeUpPosts } from '../../support/history.ts';
import { expectSameStreams } from '../../support/same-streams.ts';
import { startService } from '../../support/service.ts';
import { describeWithServices } from '../../support/services.ts';

const ROUTE = '/api/streams/past/rescore';
const POSTS = madeUpPosts(900, { spanMs: 3_600_000 });

/** Counts the first 600 posts, and then corrects a phrase that is in a fifth of them. */
async function countAndCorrect(service) {
  await service.createTag('tea');
  await service.send('past', POSTS.slice(0, 600));
  await service.counted();
  await service.call('POST', '/api/corrections', { phrase: 'lovely crew', label: 'negative' });
}

async function expectAsFresh(service) {
  await service.send('past', POSTS.slice(600));
  await service.send('fresh', POSTS);
  await expect.poll(() => service.get(ROUTE)).toMatchObject({ state: 'done', stage: null, problem: null });
  await service.archived();
  await expectSameStreams(service, 'past', 'fresh', ['tea']);
  expect((await service.get('/api/streams/past/windows?tag=tea')).incomplete).toBeUndefined();
}

it('refuses a stream without an archive, and goes on after a kill', async () => {
  const killed = await startService({ args: ['--model', 'afinn', '--archive', 'matched'] });
  expect(await killed.request('POST', ROUTE)).toMatchObject({ status: 404 });
  await killed.send('empty', [{ id: '1', time: 0, text: 'matches no tag' }]);
  await killed.counted();
  const refusal = await killed.request('POST', '/api/streams/empty/rescore');
  expect([refusal.status, JSON.stringify(refusal.body)]).toEqual([409, expect.stringContaining('holds no posts')]);
  expect(await killed.get('/api/streams/empty/rescore')).toMatchObject({ state: 'never', startedAt: null });

  await countAndCorrect(killed);
  await killed.archived();
  expect(await killed.request('POST', ROUTE)).toMatchObject({ status: 202, body: { state: 'running' } });
  await eventually(async () => (await killed.get(ROUTE)).stage !== 'waiting');
  await killed.stop('SIGKILL');
  const service = await startService({ like: killed, args: ['--model', 'afinn', '--archive', 'matched'] });
  await expectAsFresh(service);
});

describeWithServices('rescoring with Kafka, Redis and S3', () => {
  it('marks answers until a processor has done it, and then has open pages load again', async () => {
    const first = await startService({ mode: 'distributed', s3: true, args: ['--model', 'afinn'] });
    const api = await startService({ like: first, args: ['--role', 'api'] });
    await countAndCorrect(first);
    await first.stop();
    const { messages } = await api.watch('past');
    const { startedAt } = await api.call('POST', ROUTE);
    expect(await api.call('POST', ROUTE)).toMatchObject({ stage: 'waiting', startedAt });
    for (const route of [
      'windows?tag=tea',
      'posts',
      'summaries/days',
      'trends/share',
      'export/windows',
      'export/posts',
    ]) {
      const { headers } = await api.request('GET', `/api/streams/past/${route}`);
      expect(headers.get('tagpulse-incomplete'), route).toBe('rescoring');
    }
    expect(await api.call('POST', '/api/sql', { sql: 'SELECT 1 FROM posts' })).toMatchObject({ lacks: ['rescoring'] });

    await startService({ like: first, args: ['--role', 'processor', '--model', 'afinn'] });
    await expectAsFresh(api);
    await expect.poll(() => messages.filter(({ type }) => type === 'snapshot').length).toBeGreaterThan(1);
    expect(messages.flatMap(({ changed }) => changed)).toContain('rescoring');
  });
});
