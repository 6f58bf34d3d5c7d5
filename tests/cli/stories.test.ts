import { expect, test } from 'vitest';
import { jsonLines, runCli } from '../support/cli.ts';
import { loosePosts, postsAbout } from '../support/story-posts.ts';

const posts = [...postsAbout('bags', 30), ...postsAbout('hold', 20), ...loosePosts(10)];
const input = posts.map(({ id, time, text, author }) => JSON.stringify({ id, time, text, author })).join('\n');

test('lists stories, and assigns every post to one of them or to none', async () => {
  const [listed, assigned] = await Promise.all([
    runCli(['stories', '-', '--format', 'jsonl', '--model', 'afinn'], { input }),
    runCli(['stories', '-', '--assignments'], { input }),
  ]);
  const [bags, hold, ...others] = jsonLines(listed.stdout);
  expect(others).toEqual([]);
  expect(bags).toMatchObject({
    count: 30,
    scored: 30,
    share: 0.5,
    start: '2024-05-01T00:00:00.000Z',
    timelineStepMs: 1000,
  });
  expect(bags.avgSentiment).toBeLessThan(0);
  const storyOf = { bags: bags.id, hold: hold.id, loose: null };
  expect(jsonLines(assigned.stdout)).toEqual(posts.map(({ id }) => ({ id, story: storyOf[id.split('-')[0]] })));
});

test("prints a tag's stories as a table, with no times for a file that has none", async () => {
  const lines = `text\n${posts.map(({ text }) => `${text} \u001bc`).join('\n')}`;
  const { stdout, stderr } = await runCli(['stories', '-', '--tag', 'zentro -hotline -hold'], { input: lines });
  expect(stderr).toContain('Stories in 40 posts: 1. Posts that fit none: 10.');
  expect(stdout).toMatch(/^posts +share +texts +sentiment +story\n +30 +75\.0% +30 .*lost luggage/);
  expect(stdout).toContain('tag: (zentro -hotline -hold) ');
  expect(stdout).not.toContain('\u001b');
});

test('points at the fault in a bad tag', async () => {
  const { code, stderr } = await runCli(['stories', '-', '--tag', 'tea (green'], { input });
  expect([code, stderr]).toEqual([2, expect.stringContaining('never closed')]);
});
