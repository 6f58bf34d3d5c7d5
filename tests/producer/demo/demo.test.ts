import { expect, test } from 'vitest';
import { toPost } from '../../../core/posts/post.ts';
import { demoPosts, demoPostsAt } from '../../../producer/demo/generator.ts';
import { findStories } from '../../../stories/find-stories.ts';
import { eventually } from '../../support/adapters.ts';
import { startService } from '../../support/service.ts';

const START = 1_700_000_000;
const halfMinutes = Array.from({ length: 60 }, (_, step) =>
  Array.from({ length: 30 }, (_, second) => demoPostsAt(START + step * 30 + second))
    .flat()
    .filter(({ text }) => text.includes('Reelwyn')),
);

test('a second and a seed always give the same posts', () => {
  expect(demoPostsAt(START)).toEqual(demoPostsAt(START));
  expect(demoPostsAt(START, 2)).not.toEqual(demoPostsAt(START));
});

test('posts are valid, in time order and varied', () => {
  const posts = demoPosts(3000);
  expect(posts.map((post) => toPost(post))).toEqual(posts);
  expect(posts).toEqual(posts.toSorted((a, b) => a.time - b.time));
  expect(new Set(posts.map(({ id }) => id)).size).toBe(3000);
  expect(new Set(posts.map(({ text }) => text)).size).toBeGreaterThan(2500);
});

test("within half an hour a brand's volume bursts and its mood swings", () => {
  const volumes = halfMinutes.map((posts) => posts.length).sort((a, b) => a - b);
  expect(volumes.at(-1)).toBeGreaterThan(volumes[30] * 1.8);
  const anger = halfMinutes.map((posts) => posts.filter(({ text }) => /😡|😞|👎/.test(text)).length / posts.length);
  expect(Math.max(...anger) - Math.min(...anger)).toBeGreaterThan(0.15);
});

test("a brand's news is one story, and the spam is marked", () => {
  const posts = Array.from({ length: 3600 }, (_, second) => demoPostsAt(START + second))
    .flat()
    .filter(({ text }) => text.includes('Kettlewick'))
    .map((post) => ({ ...post, score: null, sentiment: null }));
  const { stories } = findStories(posts, { tagQuery: 'kettlewick' }).list;
  expect(stories.find(({ phrases }) => phrases.includes('raised prices')).count).toBeGreaterThan(500);
  expect(stories.filter(({ copyBurst }) => copyBurst)).toMatchObject([{ authors: 2, distinctTexts: 1 }]);
});

test('the service starts with minutes of history, and does not bring back a removed tag', async () => {
  const first = await startService({ demo: true });
  const demo = async (service) => (await service.get('/api/streams')).find(({ name }) => name === 'demo');
  await eventually(async () => (await demo(first))?.posts > 5000);
  expect((await demo(first)).kind).toBe('demo');
  const [removed, ...kept] = await first.get('/api/tags');
  expect((await first.windows('demo', kept[0].id)).length).toBeGreaterThan(36);
  await first.call('DELETE', `/api/tags/${removed.id}`);
  await first.stop();

  const restartedAt = Date.now();
  const second = await startService({ demo: true, like: first });
  await eventually(async () => Date.parse((await demo(second)).lastTime) > restartedAt);
  expect(await second.get('/api/tags')).toEqual(kept);
});
