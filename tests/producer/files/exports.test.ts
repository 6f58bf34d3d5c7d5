import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { read, readTogether } from './support.ts';

// Made-up files in the shapes that real tools write.
const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const START = '2025-03-14T09:15:00.000Z';
const FIRST_DAY = '2025-03-14T00:00:00.000Z';
const KETTLE = 'The new kettle boils fast and I love it';
const TRAM = 'Tram 9 is a disgrace\n\nIt was late every day this week.';
const REDDIT = {
  0: { text: 'Best kettle I have ever owned', time: START },
  1: { text: TRAM },
  2: { text: 'Lunch ideas near the station?' },
};
const REDDIT_COMMENTS = { 0: { id: 'k0zz', text: KETTLE }, 1: { text: '[deleted]' }, 2: { text: '[removed]' } };
const X_WEB = {
  0: { id: '1900000000000000011', time: START, text: KETTLE, author: 'mira_q' },
  1: { lang: 'de' },
  2: { text: expect.stringMatching(/useless #refund$/) },
  3: { text: expect.stringMatching(/^RT @mira_q: .*again #refund$/), author: 'pell_r', isRepost: true },
};

test.each([
  ['comments-post-id.csv', 4, { 1: { id: '17000000000000102', author: 'tobin77' } }],
  ['reddit-title-selftext.csv', 5, { 0: { text: 'Long $KETL, best kettle maker' }, 2: REDDIT[2] }],
  ['reddit-title-body.csv', 4, REDDIT],
  ['reddit-dump-posts.ndjson', 4, REDDIT],
  ['reddit-listing.json', 4, REDDIT],
  [
    'reddit-children.jsonl',
    3,
    { 0: { id: '1ab0x', author: 'mira_q' }, 1: { text: expect.stringMatching(/^Tram 9 is a disgrace\n\nIt was/) } },
  ],
  ['reddit-dump-comments.ndjson', 4, REDDIT_COMMENTS],
  ['reddit-comments.zst', 4, REDDIT_COMMENTS],
  ['ru-long-reviews.csv', 14, { 13: { text: expect.stringMatching(/^Скучно, но мило\.\s+Финал/) } }],
  ['crowdtangle-ig.csv', 4, { 0: { time: START, text: KETTLE }, 1: { text: expect.stringMatching(/^Tram 9/) } }],
  [
    'telegram-result.json',
    4,
    { 0: { time: START, author: 'mira_q' }, 1: { text: 'Tram 9 was late again, awful #commute' } },
  ],
  ['zeeschuimer-x.ndjson', 4, X_WEB],
  ['x-graphql-page.json', 4, X_WEB],
  [
    'youtube-api-html.json',
    5,
    {
      0: { text: 'Great kettle\n\nI love it' },
      1: { id: 'Ugx0AaABAg.r1', text: 'Mine broke in a week' },
      2: { text: 'At 1:02 it leaks' },
    },
  ],
  ['one-column-header.csv', 3, { 0: { text: 'Adorei a chaleira, ferve muito rápido' } }],
  [
    'unquoted.csv',
    4,
    { 0: { text: '"Best loaf in town" says the paper' }, 1: { text: expect.stringMatching(/^"The tram/) } },
  ],
  ['x-quoted-dates.csv', 4, { 0: { time: START, author: 'mira_q', text: KETTLE } }],
  ['zeeschuimer-instagram.ndjson', 4, { 0: { id: '3800000000000000001_55', time: START, text: KETTLE } }],
  ...['de', 'es', 'ru', 'id'].map((language) => [`months-${language}.csv`, 4, { 0: { time: FIRST_DAY } }]),
  ['months-ko.csv', 4, { 0: { time: '2025-03-14T18:15:00.000Z' } }],
  ['weibo-comments.csv', 8, { 0: { id: '4900000000000101', time: START, text: '很有用' } }],
  ['tiktok-cid.csv', 4, { 0: { id: '7510000000000000001', author: 'mira_q' } }],
  ['posts.parquet', 4, { 0: { text: KETTLE, label: '2' } }],
])('%s has %d posts', async (name, count, expected) => {
  const { posts, tally, warnings } = await read(fixture(name));
  expect(tally).toMatchObject({ rows: count, accepted: count });
  expect({ ...posts }).toMatchObject(expected);
  expect(warnings).toEqual([]);
});

test('comments that are numbered within each thread all count, with a warning', async () => {
  const { tally, warnings } = await read(fixture('reddit-thread-numbers.csv'));
  expect(tally).toMatchObject({ rows: 10, accepted: 10 });
  expect(warnings).toEqual([expect.stringContaining('"comment_id"')]);
});

test.each([
  [['zeeschuimer-x.ndjson', 'zeeschuimer-x-second.ndjson'], 8, 0],
  [['tiktok-cid.csv', 'tiktok-cid-later.csv'], 5, 4],
  [['reddit-thread-numbers.csv', 'reddit-thread-numbers.csv'], 10, 10],
])('%j together have %d posts and %d duplicates', async (names, accepted, duplicates) => {
  expect((await readTogether(...names.map(fixture))).tally).toMatchObject({ accepted, duplicates, rejected: 0 });
});

test("a listening tool's export without its texts is refused", async () => {
  await expect(read(fixture('meltwater-no-text.csv'))).rejects.toThrow(/text columns.*are empty/);
});
