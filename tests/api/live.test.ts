import { expect, it } from 'vitest';
import { eventually, forEachMode } from '../support/adapters.ts';
import { madeUpPosts } from '../support/reference.ts';
import { startService } from '../support/service.ts';
import { describeWithServices } from '../support/services.ts';

/** What a viewer knows: the last value that it was sent for each window. */
function viewOf({ messages }) {
  const latest = new Map(
    messages.flatMap(({ windows = [] }) => windows).map(({ tagId, ...window }) => [window.start, window]),
  );
  return [...latest.values()].sort((a, b) => a.start.localeCompare(b.start));
}

const postsIn = (viewer) => viewOf(viewer).reduce((sum, { count }) => sum + count, 0);

forEachMode('the live socket', (mode) => {
  it('pushes an open window on a stream that then falls silent, and later posts as absolute values', async () => {
    const service = await startService({ mode });
    const { id } = await service.createTag('tea');
    const viewer = await service.watch('quiet');
    expect(viewer.messages[0]).toMatchObject({
      type: 'snapshot',
      windows: [],
      tags: [{ id }],
      status: { stream: null },
    });
    await service.send('quiet', [
      { time: 1000, text: 'tea' },
      { time: 3000, text: 'tea' },
    ]);
    await expect.poll(() => viewOf(viewer)).toMatchObject([{ start: '1970-01-01T00:00:00.000Z', count: 2 }]);

    const minutes = await service.watch('quiet', 'step=1m');
    expect(minutes.messages[0].windows).toMatchObject([{ tagId: id, count: 2 }]);
    await service.send('quiet', [
      { time: 2000, text: 'late tea' },
      { time: 50_000, text: 'tea' },
    ]);
    await expect.poll(() => viewOf(viewer)).toMatchObject([{ count: 3 }, { count: 1 }]);
    await expect.poll(() => viewOf(minutes)).toMatchObject([{ count: 4 }]);

    await service.createTag('cake');
    await expect.poll(() => viewer.messages.flatMap(({ changed }) => changed)).toContain('settings');
    await service.call('DELETE', '/api/streams/quiet');
    await expect.poll(() => viewer.messages.findLast(({ type }) => type === 'snapshot').tags).toHaveLength(2);
  });
});

describeWithServices('separate roles', () => {
  it('serve the same complete live view from every API process', async () => {
    const first = await startService({ mode: 'distributed', args: ['--role', 'api'] });
    const [second, processor] = await Promise.all(
      ['api', 'processor'].map((role) => startService({ like: first, args: ['--role', role] })),
    );
    const { id } = await first.createTag('*');
    const viewers = [await first.watch('s'), await second.watch('s')];
    await second.send('s', madeUpPosts(5000, { spanMs: 1e8 }));
    await expect.poll(() => viewers.map(postsIn)).toEqual([5000, 5000]);
    for (const viewer of viewers) expect(viewOf(viewer)).toEqual(await first.windows('s', id));
    expect((await processor.request('GET', '/api/tags')).status).toBe(404);

    await processor.stop();
    await first.send('s', [{ text: 'waiting' }]);
    await expect.poll(() => viewers[0].messages.at(-1).status.behindSeconds).toBeGreaterThan(0);
  });
});

it('gives a reader everything while a viewer that never reads is skipped, then resynchronised', async () => {
  const service = await startService();
  await service.createTag('*');
  const [reader, stalled] = [await service.watch('s'), await service.watch('s')];
  stalled.socket.pause();
  const text = 'x'.repeat(2000);
  for (let round = 0; round < 13; round++) {
    await service.send(
      's',
      Array.from({ length: 2000 }, (_, index) => ({ time: (round * 2000 + index) * 5000, text })),
    );
  }
  await eventually(() => reader.messages.reduce((sum, { windows = [] }) => sum + windows.length, 0) >= 26_000);
  expect(postsIn(reader)).toBe(26_000);

  stalled.socket.resume();
  await expect.poll(() => stalled.messages.filter(({ type }) => type === 'snapshot').length).toBeGreaterThan(1);
  // Of over 50 MB, it got only what the limit and the kernel's buffers held.
  expect(postsIn(stalled)).toBeLessThan(13_000);
});
