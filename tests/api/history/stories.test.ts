import { afterAll, beforeAll, expect, test } from 'vitest';
import { startService } from '../../support/service.ts';
import { startJetstream } from '../../support/stand-ins/jetstream.ts';
import { loosePosts, postsAbout, STORY_START } from '../../support/story-posts.ts';

const HOUR = 3_600_000;
const earlier = { start: STORY_START - HOUR };
const bags = postsAbout('bags', 60);
const spam = postsAbout('spam', 9, { words: [] }).map((post, n) => ({
  ...post,
  text: `Zentro gives away a golden voucher at the casino https://t.example/${n}`,
  author: 'bot',
}));
const now = [...bags, ...postsAbout('hold', 80), ...spam, ...loosePosts(11)];
const before = postsAbout('hold', 70, earlier);
const RANGE = `tag=zentro&from=${STORY_START}&to=${STORY_START + HOUR}`;
const subjectOf = ({ id }) => id.split('-')[0];
const idsOf = (posts) => posts.map(({ id }) => id).sort();

let service;
const get = (path, stream = 'air') => service.get(`/api/streams/${stream}/${path}`);

async function allPages(query) {
  const posts = [];
  for (let cursor = ''; cursor !== undefined; ) {
    const page = await get(`posts?${query}${cursor}`);
    posts.push(...page.posts);
    cursor = page.next ? `&cursor=${page.next}` : undefined;
  }
  return posts;
}

beforeAll(async () => {
  service = await startService({ shared: true, args: ['--model', 'afinn'] });
  await service.createTag('zentro');
  await service.send('air', [...before, ...now]);
  await service.archived();
});
afterAll(() => service.dispose());

test("lists a range's stories, and each story's posts", async () => {
  const list = await get(`stories?${RANGE}&limit=2`);
  expect(list).toMatchObject({ total: 3, posts: 160, sampled: 160, unassigned: 11 });
  expect(list.stories.map(subjectOf)).toEqual(['hold', 'bags']);
  expect(list.stories[1].query).toMatch(/^zentro /);
  expect(idsOf(await allPages(`${RANGE}&story=${list.stories[1].id}&limit=25`))).toEqual(idsOf(bags));
  // As another process would get it, which has not listed it.
  expect(await get(`posts?${RANGE}&story=${spam[3].id}&collapse=true`)).toMatchObject({
    total: 1,
    posts: [{ copies: 9 }],
  });
  expect((await service.request('GET', `/api/streams/air/posts?story=none`)).status).toBe(404);
});

test('ranks stories by their part in the change', async () => {
  const list = await get(`stories?${RANGE}&rank=volume`);
  expect(list.change).toMatchObject({ measure: 'volume', value: 160, before: 70 });
  expect(list.stories.map((story) => [subjectOf(story), story.change.share])).toEqual([
    ['bags', 60 / 90],
    ['hold', 10 / 90],
    ['spam', 9 / 90],
  ]);
  expect((await get(`posts?${RANGE}&rank=volume&story=${list.stories[1].id}`)).total).toBe(80);
  expect((await get(`stories?${RANGE}&rank=volume&baselineFrom=${STORY_START - 2 * HOUR}`)).change.before).toBe(35);
  expect(subjectOf((await get(`stories?${RANGE}&rank=mood`)).stories[0])).toBe('bags');
});

test.each([
  ['rank=mood', 'needs a "from"'],
  [`${RANGE}&rank=volume&baselineFrom=${STORY_START}`, '"baselineFrom" must be before'],
])('refuses %s', async (query, message) => {
  const { status, body } = await service.request('GET', `/api/streams/air/stories?${query}`);
  expect([status, body.error.message]).toEqual([400, expect.stringContaining(message)]);
});

test.each(['sort=time', 'sort=score&order=asc', 'sort=reach'])('pages through folded posts with %s', async (sort) => {
  const posts = await allPages(`${RANGE}&collapse=true&limit=40&${sort}`);
  expect(idsOf(posts)).toEqual(idsOf(now.filter((post) => !spam.slice(1).includes(post))));
  expect(posts.filter(({ copies }) => copies !== 1)).toMatchObject([{ id: spam[0].id, copies: 9, copyBurst: true }]);
});

test("telling words are phrases, without the tag's own", async () => {
  const { negative, positive } = await get(`trends/words?${RANGE}`);
  expect(negative).toContainEqual(
    expect.objectContaining({ word: 'lost luggage', count: 45, texts: 45, otherCount: 0 }),
  );
  expect([...negative, ...positive].map(({ word }) => word).join()).not.toMatch(/zentro/);
});

test('a deleted post is no title, member or copy, nor lives on in an alert', async () => {
  const jetstream = await startJetstream();
  const service = await startService({ args: ['--source', 'bluesky', '--bluesky-url', jetstream.url] });
  const get = (path) => service.get(`/api/streams/live/${path}`);
  await service.createTag('zentro');
  const onset = Math.floor(Date.now() / 5000) * 5000 - 60_000;
  const onBluesky = (post) => ({ ...post, id: `at://did:plc:madeup/app.bsky.feed.post/${post.id}` });
  const inBurst = (post, n) => onBluesky({ ...post, time: onset + n });
  const copies = spam.map(inBurst);
  const calm = postsAbout('hold', 600, { start: onset - 600_000 }).map(onBluesky);
  await service.call('PATCH', '/api/alert-rules/zentro', { sentimentDrop: false });
  await service.send('live', [...calm, ...bags.map(inBurst), ...copies]);
  const alerts = () => service.get('/api/alerts?stream=live');
  await expect.poll(alerts).toMatchObject([{ stories: [{ posts: 60 }, { posts: 9, copyBurst: true }] }]);
  const [{ stories, from, to, baselineFrom }] = await alerts();
  const view = new URLSearchParams({ tag: 'zentro', rank: 'volume', from, to, baselineFrom });
  const [story] = (await get(`stories?${view}`)).stories;
  expect(stories[0]).toMatchObject({ id: story.id, title: { text: story.title.text }, share: story.change.share });
  expect(story.change.share).toBeCloseTo(60 / 64);

  await jetstream.connected();
  for (const { id } of [story, copies[0]]) jetstream.delete(id);
  await expect.poll(async () => (await get('posts')).total).toBe(667);
  const members = (await get(`posts?${view}&story=${story.id}&limit=100`)).posts;
  expect([members.length, idsOf(members).includes(story.id)]).toEqual([59, false]);
  expect(JSON.stringify([await get(`stories?${view}`), await alerts()])).not.toContain(story.title.text);
  expect((await get('posts?collapse=true&author=bot')).posts).toMatchObject([{ id: copies[1].id, copies: 8 }]);
});

test('samples a large selection, the same each time, and says so', async () => {
  await service.send('large', [...postsAbout('bags', 24_000), ...postsAbout('food', 8000)]);
  await service.archived();
  const leaving = new AbortController();
  const left = fetch(`${service.url}/api/streams/large/stories`, { signal: leaving.signal }).catch(({ name }) => name);
  await get('posts?limit=1', 'large');
  leaving.abort();
  await left;
  const list = await get('stories', 'large');
  expect(list.posts).toBe(32_000);
  expect(list.sampled / 16_000).toBeCloseTo(1, 1);
  expect(list.stories[0].estimatedCount / 24_000).toBeCloseTo(1, 1);
  expect(await get('stories', 'large')).toEqual(list);
  const page = await get(`posts?story=${list.stories[0].id}`, 'large');
  expect(page).toMatchObject({ total: list.stories[0].count, sample: { posts: 32_000, sampled: list.sampled } });
});
