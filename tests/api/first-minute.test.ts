import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { LIMITS } from '../../core/base/limits.ts';
import { Collection } from '../../core/documents/collection.ts';
import { SavedViews } from '../../core/documents/saved-views.ts';
import { forEachMode, openAdapters } from '../support/adapters.ts';
import { runCli } from '../support/cli.ts';
import { startService } from '../support/service.ts';

const START = Date.parse('2015-02-20T12:00:00Z');

let service: Awaited<ReturnType<typeof startService>>;
beforeAll(async () => {
  service = await startService({ shared: true });
  await service.createTag('#tea');
  const texts = (index) => (index % 3 === 0 ? `I love #tea ${index}` : `I hate #TeaBags ${index}`);
  const posts = Array.from({ length: 21_000 }, (_, index) => ({
    id: `${index}`,
    time: START + index * 2000,
    text: texts(index),
  }));
  await service.send('shop', posts);
  await service.archived();
});
afterAll(() => service?.dispose());

describe('the timeline', () => {
  it('agrees with a tag’s windows', async () => {
    const windows = await service.windows('shop', 'tea', 'step=15m&samples=false');
    const timeline = await service.get('/api/streams/shop/summaries/timeline?step=15m&tag=tea');
    expect(windows.length).toBeGreaterThan(40);
    expect(timeline).toMatchObject({
      windows: windows.map(({ samples, ...window }) => window),
      unknown: [],
      next: null,
    });
  });

  it('gives every post without a tag, page by page', async () => {
    const path = '/api/streams/shop/summaries/timeline?step=5s';
    const first = await service.get(path);
    const second = await service.get(`${path}&from=${first.next}`);
    expect([first.windows.length, second.next]).toEqual([LIMITS.windowsPerPage, null]);
    expect([...first.windows, ...second.windows].reduce((sum, { count }) => sum + count, 0)).toBe(21_000);
  });
});

describe('suggestions over HTTP', () => {
  it('are exact for a short range, and say when they are sampled', async () => {
    expect(await service.get(`/api/streams/shop/suggestions?to=${START + 60_000}`)).toEqual({
      suggestions: [
        { query: '#TeaBags', kind: 'hashtag', count: 20 },
        { query: '#tea', kind: 'hashtag', count: 10 },
      ],
      posts: 30,
      sampled: 30,
    });
    const { forms, posts, sampled } = await service.get('/api/streams/shop/related-forms?query=tea');
    expect([posts, sampled < 20_000]).toEqual([21_000, true]);
    expect(forms).toMatchObject([{ form: '#TeaBags', query: 'tea OR #TeaBags' }]);
    expect(Math.abs(forms[0].adds - 14_000)).toBeLessThan(500);
  });

  it('point at the fault in a query', async () => {
    const { status, body } = await service.request('GET', '/api/streams/shop/related-forms?query=tea+(');
    expect([status, typeof body.error.position]).toEqual([400, 'number']);
  });
});

describe('a file without times', () => {
  it('marks its stream, unless a rate dates it, and not a later stream of that name', async () => {
    const replay = (...args) =>
      runCli(['replay', '-', '--url', service.url, ...args], { input: 'text\nI love #tea\n' });
    await Promise.all([replay('--stream', 'notes', '--speed', 'max'), replay('--stream', 'paced', '--rate', '50')]);
    expect(await service.get('/api/streams/notes')).toMatchObject({ posts: 1, untimed: 'all' });
    expect(await service.windows('notes', 'tea')).toMatchObject([{ count: 1 }]);
    expect(await service.get('/api/streams/paced')).not.toHaveProperty('untimed');

    await service.call('DELETE', '/api/streams/notes');
    await service.send('notes', [{ text: 'now' }]);
    expect(await service.get('/api/streams/notes')).not.toHaveProperty('untimed');
  });
});

describe('saved views', () => {
  it('follow a tag’s name, and do not take another tag of its id for it', async () => {
    const tag = await service.createTag('緑茶');
    const range = { from: '2015-02-20T12:00:00.000Z', to: '2015-02-21T12:00:00.000Z' };
    const { id } = await service.call('POST', '/api/views', { name: 'Green', stream: 'shop', tags: [tag.id], range });
    const read = async () => (await service.get('/api/views')).find((view) => view.id === id);
    await service.call('PATCH', `/api/tags/${tag.id}`, { name: 'Sencha' });
    expect(await read()).toMatchObject({ range, streamGone: false, tags: [{ name: 'Sencha', gone: false }] });
    await service.call('DELETE', `/api/tags/${tag.id}`);
    expect((await service.createTag('紅茶')).id).toBe(tag.id);
    expect((await read()).tags).toEqual([{ id: tag.id, name: '緑茶', gone: true }]);
  });

  it.each([
    [{ name: ' ' }, 400, 'name'],
    [{ stream: 'nowhere' }, 404, 'no stream'],
    [{ tags: ['nothing'] }, 404, 'no tag'],
    [{ range: '2h' }, 400, 'range'],
    [{ range: { from: '2016-01-01T00:00Z', to: '2015-01-01T00:00Z' } }, 400, 'before'],
  ])('refuse %j', async (fault, status, cause) => {
    const reply = await service.request('POST', '/api/views', { name: 'Bad', stream: 'shop', ...fault });
    expect([reply.status, reply.body.error.message]).toEqual([status, expect.stringContaining(cause)]);
  });
});

forEachMode('stored views', (mode) => {
  it('keep their names apart and their number bounded, and refuse a newer format', async () => {
    const { store } = await openAdapters(mode);
    const [views, other] = [new SavedViews(store), new SavedViews(store)];
    const view = (name) => ({ name, stream: 'live', tags: [], range: 'all', allPosts: false });
    const race = await Promise.allSettled([views.create(view('Tea')), other.create(view('tea'))]);
    expect(race.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
    for (let index = 1; index < LIMITS.views; index++) await views.create(view(`View ${index}`));
    await expect(views.create(view('One more'))).rejects.toMatchObject({ code: 'limit_reached' });
    await expect(views.rename((await views.all())[1].id, 'TEA')).rejects.toMatchObject({ code: 'conflict' });
    await expect(views.remove('none')).rejects.toMatchObject({ code: 'not_found' });

    await new Collection(store, 'views', 2).set('all', []);
    await expect(views.create(view('Older'))).rejects.toThrow(/newer|format/i);
  });
});
