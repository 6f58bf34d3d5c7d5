import { expect, test } from 'vitest';
import { eventually, forEachMode } from '../../support/adapters.ts';
import { madeUpPosts } from '../../support/history.ts';
import { startService } from '../../support/service.ts';

forEachMode('history after kill -9', (mode) => {
  test('has every post once, and a backfill that equals a tag from the start', async () => {
    const first = await startService({ mode });
    await first.createTag('tea', 'twin');
    const streams = ['a', 'b', 'c', 'd', 'e', 'f'];
    for (const stream of streams) await first.send(stream, madeUpPosts(2000));
    await first.archived();
    await first.createTag('tea');
    await first.send('a', madeUpPosts(1000, { first: 1500 }));
    await eventually(async () => (await first.get('/api/backfills'))[0]?.done !== 0, 'the backfill to begin');
    await first.stop('SIGKILL');

    const second = await startService({ like: first });
    await second.archived();
    await expect.poll(() => second.get('/api/backfills')).toEqual([]);
    for (const stream of streams)
      expect(await second.windows(stream, 'tea')).toEqual(await second.windows(stream, 'twin'));
    const sql = `SELECT count(*), count(DISTINCT stream || id), count(*) FILTER (tags = ['twin', 'tea']) FROM posts`;
    expect((await second.call('POST', '/api/sql', { sql })).rows).toEqual([[12_500, 12_500, 5 * 667 + 834]]);
  });
});
