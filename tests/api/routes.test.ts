import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { loadScorer } from '../../sentiment/load-scorer.ts';
import { madeUpPosts, referenceWindows } from '../support/reference.ts';
import { startService } from '../support/service.ts';

let service;
let all;
beforeAll(async () => {
  service = await startService({ shared: true });
  all = await service.createTag('*');
});
afterAll(() => service.dispose());

describe('tags', () => {
  it('are made, renamed, edited and removed', async () => {
    const made = await service.request('POST', '/api/tags', { query: ' #Café ' });
    expect(made).toMatchObject({ status: 201, body: { id: 'cafe', name: '#Café', query: '#Café' } });
    expect(await service.call('PATCH', '/api/tags/cafe', { query: '#tea' })).toMatchObject({
      id: 'cafe',
      name: '#tea',
    });
    await service.call('PATCH', '/api/tags/cafe', { name: 'Drinks', hidden: true });
    await service.call('PATCH', '/api/tags/cafe', { query: 'milk' });
    expect(await service.get('/api/tags')).toContainEqual({
      id: 'cafe',
      name: 'Drinks',
      query: 'milk',
      accents: 'exact',
      sentiment: 'post',
      streams: null,
      color: 1,
      hidden: true,
    });
    const removed = await fetch(`${service.url}/api/tags/cafe`, {
      method: 'DELETE',
      headers: { 'content-type': 'application/json' },
    });
    expect(removed.status).toBe(204);
    expect((await service.request('GET', '/api/streams/live/windows?tag=cafe')).status).toBe(404);
  });

  it('take any name as plain text', async () => {
    for (const name of ['__proto__', '../x', 'a{b}:c']) {
      const { id } = await service.createTag('harmless', name);
      expect(id).toMatch(/^[a-z-]+$/);
      expect(await service.get(`/api/tags/${id}`)).toMatchObject({ name });
    }
  });
});

it.each([
  ['POST', '/api/tags', { query: 'a (b' }, 400, { code: 'invalid_query', position: 2 }],
  ['POST', '/api/tags', { name: 'x' }, 400, { code: 'invalid_request', message: expect.stringContaining('query') }],
  ['PATCH', '/api/tags/nope', { name: 'x' }, 404, { code: 'not_found' }],
  ['DELETE', '/api/streams/nope', undefined, 404, { code: 'not_found' }],
  ['GET', '/api/streams/nope/windows?tag=all', undefined, 404, { code: 'not_found' }],
  ['GET', '/api/streams/live/windows?tag=all&step=7s', undefined, 400, { message: expect.stringContaining('step') }],
  ['GET', '/api/streams/live/windows?tag=all&from=soon', undefined, 400, { message: expect.stringContaining('from') }],
  ['GET', '/api/streams/live/windows?tag=all&from=9&to=1', undefined, 400, { code: 'invalid_request' }],
  ['GET', '/api/streams/%E0/windows', undefined, 400, { code: 'invalid_request' }],
  ['POST', '/api/streams/..%2Fx/posts', '{"text":"a"}', 400, { message: expect.stringContaining('stream name') }],
  ['POST', '/api/streams/a%7Bb%7D:c/posts', '{"text":"a"}', 400, { code: 'invalid_request' }],
  ['POST', '/api/streams/s/posts', { text: 'a' }, 415, { message: expect.stringContaining('x-ndjson') }],
  ['GET', '/api/live?stream=live', undefined, 400, { message: expect.stringContaining('WebSocket') }],
  ['GET', '/api/nope', undefined, 404, { code: 'not_found' }],
])('%s %s is refused with its cause', async (method, path, body, status, error) => {
  expect(await service.request(method, path, body)).toMatchObject({ status, body: { error } });
});

describe('ingest', () => {
  it('takes the good lines, names the bad ones, and fills in ids and times', async () => {
    const body = '\ufeff{"text":"a"}\r\n\n{"text":"a"}\nnope\n{"text":"b","time":"never"}';
    const { status, body: result } = await service.request('POST', '/api/streams/__proto__/posts', body);
    expect(status).toBe(202);
    expect(result).toMatchObject({ accepted: 2, rejected: 2, errors: [{ line: 4 }, { line: 5 }] });
    await service.counted();
    expect(await service.windows('__proto__', all.id)).toMatchObject([{ count: 2 }]);
    expect(await service.get('/metrics')).toMatch(/^tagpulse_posts_rejected_total 2$/m);
  });

  it('takes 16 MB and no more', async () => {
    const body = '{"text":"a"}'
      .padEnd(1024 * 1024 - 1)
      .concat('\n')
      .repeat(16);
    expect(await service.call('POST', '/api/streams/large/posts', body)).toEqual({ accepted: 16, rejected: 0 });
    expect(await service.request('POST', '/api/streams/large/posts', `${body} `)).toMatchObject({
      status: 413,
      body: { error: { code: 'too_large' } },
    });
  });
});

describe('windows', () => {
  it('come in pages, by range and by step', async () => {
    const posts = madeUpPosts(1000);
    await service.send('paged', posts);
    await service.counted();
    const scorer = await loadScorer();
    const expected = referenceWindows(posts, scorer);
    expect(await service.windows('paged', all.id, 'limit=7')).toEqual(expected);
    expect(
      await service.windows('paged', all.id, `from=${expected[3].start}&to=${Date.parse(expected[9].start)}`),
    ).toEqual(expected.slice(3, 9));
    expect(await service.windows('paged', all.id, 'step=1d')).toEqual(
      referenceWindows(posts, scorer, { stepMs: 86_400_000 }),
    );
  });

  it('hold old posts together, whether they come quickly or slowly', async () => {
    const posts = Array.from({ length: 40 }, (_, index) => ({ id: `${index}`, time: 1e12 + index * 100, text: 'tea' }));
    await service.send('quick', posts);
    for (let at = 0; at < posts.length; at += 5) {
      await service.send('slow', posts.slice(at, at + 5));
      await service.counted();
    }
    expect(await service.windows('slow', all.id)).toMatchObject([{ count: 40 }]);
    expect(await service.windows('slow', all.id)).toEqual(await service.windows('quick', all.id));
  });

  it('count a post from the far future without moving the clock', async () => {
    const now = Date.now();
    await service.send(
      'odd',
      [now, '2099-01-01T00:00:00Z', now + 1000].map((time) => ({ time, text: 'tea' })),
    );
    await service.counted();
    const stream = await service.get('/api/streams/odd');
    expect(stream).toMatchObject({ posts: 3, lastTime: new Date(now + 1000).toISOString() });
    expect(Date.parse(stream.clock)).toBeLessThanOrEqual(Date.now());
    expect((await service.windows('odd', all.id)).reduce((sum, { count }) => sum + count, 0)).toBe(3);
  });

  it('count one hashtag across letter case and composition', async () => {
    const tags = await Promise.all(['#café', '#teatime', '#tea'].map((query) => service.createTag(query)));
    const texts = ['#café', '#cafe\u0301', '#TeaTime', '#teatime', '#TEATIME'];
    await service.send(
      'forms',
      texts.map((text) => ({ time: 0, text })),
    );
    await service.counted();
    expect(await Promise.all(tags.map(({ id }) => service.windows('forms', id)))).toMatchObject([
      [{ count: 2 }],
      [{ count: 3 }],
      [],
    ]);
  });
});

it('describes its routes in OpenAPI', async () => {
  const { paths } = await service.get('/api/openapi.json');
  expect(Object.keys(paths)).toEqual(
    expect.arrayContaining(['/api/tags', '/api/streams/{stream}/windows', '/api/live', '/readyz']),
  );
  expect(paths['/api/tags'].post.requestBody.content['application/json'].schema.required).toEqual(['query']);
});
