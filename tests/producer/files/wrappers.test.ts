import { expect, test } from 'vitest';
import { jsonl, read } from './support.ts';

const AT = 1741943700;
const ISO = '2025-03-14T09:15:00.000Z';
const listing = (...children) => ({ kind: 'Listing', data: { after: null, children } });
const redditComment = (id, body, ...replies) => ({
  kind: 't1',
  data: { id, body, body_html: `<p>${body}</p>`, created_utc: AT, replies: replies.length ? listing(...replies) : '' },
});
const message = (id, text, more) => ({
  id,
  type: 'message',
  date: '2025-03-14T11:15:00',
  date_unixtime: `${AT}`,
  from: 'Kim',
  text,
  text_entities: [{ type: 'plain', text: 'a piece' }],
  ...more,
});
const webTweet = (id, text, more) => ({
  rest_id: id,
  core: { user_results: { result: { core: { screen_name: 'kim' }, legacy: { description: 'about me' } } } },
  legacy: { created_at: 'Fri Mar 14 09:15:00 +0000 2025', full_text: text, entities: { hashtags: [{ text: 'a' }] } },
  ...more,
});
const dated = (id, text, more) => ({ id, text, created_at: AT, ...more });
const entry = (result) => ({ itemContent: { tweet_results: { result } } });

test.each([
  [
    'a Reddit thread',
    [
      [
        listing({ kind: 't3', data: { id: 'a', title: 'A title', selftext: 'its body', created_utc: AT } }),
        listing(redditComment('b', 'an answer', redditComment('c', 'a retort')), {
          kind: 'more',
          data: { children: ['x'] },
        }),
      ],
    ],
    ['a: A title\n\nits body', 'b: an answer', 'c: a retort'],
  ],
  [
    'posts that hold their comments',
    [{ id: 'a', title: 'A title', selftext: '', created_utc: AT, comments: [{ id: 'b', body: 'yes', created: AT }] }],
    ['a: A title', 'b: yes'],
  ],
  [
    "yt-dlp's video with its comments",
    [
      {
        id: 'video',
        title: 'A video',
        description: 'about it',
        timestamp: 1,
        formats: [{ format_id: '1' }],
        chapters: [{ title: 'Intro', start_time: 0 }],
        comments: [{ id: 'a', parent: 'root', text: 'nice', _time_text: '1 year ago', timestamp: AT }],
      },
    ],
    ['a: nice'],
  ],
  [
    "a whole Telegram account's chats",
    [
      {
        about: 'Here is the data you requested',
        contacts: { list: [{ first_name: 'Kim', date: ISO }] },
        chats: {
          list: [
            { name: 'One', messages: [message(1, '', { type: 'service', action: 'join' }), message(2, 'hello')] },
            { name: 'Two', messages: [message(3, '', { photo: 'a.jpg' }), message(4, ['a ', { text: 'b' }])] },
          ],
        },
      },
    ],
    ['2: hello', '3: ', '4: a b'],
  ],
  [
    "a conversation in X's web client, whose quoted post is not one of its own",
    [
      {
        data: {
          conversation: {
            instructions: [
              {
                entries: [
                  { content: entry(webTweet('1', 'one', { quoted_status_result: { result: webTweet('9', 'no') } })) },
                  { content: { items: [{ item: entry({ tweet: webTweet('2', 'two') }) }] } },
                  { content: { cursorType: 'Bottom', value: 'abc' } },
                ],
              },
            ],
          },
        },
      },
    ],
    ['1: one', '2: two'],
  ],
  [
    "a capture of TikTok's videos",
    ['a caption', ''].map((desc, row) => ({
      id: row + 1,
      item_id: `751000000000000000${row}`,
      timestamp_collected: 1760000000000,
      data: { desc, createTime: AT, challenges: [{ id: '7', title: 'tea', desc: 'all about tea' }] },
    })),
    ['7510000000000000000: a caption', '7510000000000000001: '],
  ],
  [
    "Instaloader's posts",
    [
      {
        node: {
          id: '3800000000000000001',
          taken_at_timestamp: AT,
          accessibility_caption: 'Photo of a kettle on a table',
          edge_media_to_caption: { edges: [{ node: { text: 'my kettle' } }] },
        },
        instaloader: { version: '4' },
      },
    ],
    ['3800000000000000001: my kettle'],
  ],
  ...['answers', 'child_comments', 'commentList'].map((key) => [
    `a comment's ${key}`,
    [dated('a', 'one', { [key]: [dated('b', 'two')], preview_child_comments: [dated('b', 'two')] })],
    ['a: one', 'b: two'],
  ]),
  [
    "the edges of Instagram's threads",
    [{ edges: [{ node: dated('a', 'one', { edge_threaded_comments: { edges: [{ node: dated('b', 'two') }] } }) }] }],
    ['a: one', 'b: two'],
  ],
  ['a text with annotations', [dated('a', 'one', { answers: [{ text: 'on', start: 0 }] })], ['a: one']],
  [
    'a list that wraps each under a key of its own',
    [{ sections: [{ medias: [{ media: { id: 'a', taken_at: AT, caption: { text: 'one' } } }] }] }],
    ['a: one'],
  ],
  [
    'a response that lists the authors too',
    [{ found: { tweets: { 1: dated('1', 'one') }, users: { 7: { description: 'about me', created_at: AT } } } }],
    ['1: one'],
  ],
  [
    "Bilibili's comments",
    [{ message: '0', data: { replies: [{ rpid: 11223344, ctime: AT, content: { message: 'one' } }] } }],
    ['11223344: one'],
  ],
  [
    'a response with a message of its own',
    [{ message: 'ok', result: { page: { list: [{ id: 'a', comment: 'fine tea', created_at: ISO }] } } }],
    ['a: fine tea'],
  ],
  [
    'lists under the names of their videos',
    [{ first: [{ id: 'a', text: 'one', date: ISO }], second: [{ id: 'b', text: 'two', date: ISO }] }],
    ['a: one', 'b: two'],
  ],
  [
    'posts under their ids',
    [{ '1ab0x': { id: 'a', body: 'one', created: AT }, '1ab1x': { id: 'b', body: 'two', created: AT } }],
    ['a: one', 'b: two'],
  ],
  [
    'the hits of a search engine',
    [{ took: 3, hits: { hits: [{ _index: 'posts', _source: { id: 'a', message: 'one', created_at: ISO } }] } }],
    ['a: one'],
  ],
  [
    "Hacker News's items",
    [
      { id: 1, time: AT, by: 'kim', title: 'A story' },
      { id: 2, time: AT, by: 'lee', text: 'It&#x27;s fine<p>really' },
    ],
    ['1: A story', "2: It's fine\n\nreally"],
  ],
])('the posts are found in %s', async (_, values, expected) => {
  const { posts, rejects } = await read(jsonl(...values));
  expect(rejects).toEqual([]);
  expect(posts.map(({ id, text }) => `${id}: ${text}`)).toEqual(expected);
  expect(posts.map(({ time }) => time)).toEqual(expected.map(() => ISO));
});

test("a preview of a post's comments is left out, with a warning", async () => {
  const latestComments = [{ id: 'b', text: 'nice', timestamp: ISO }];
  const { texts, warnings } = await read(jsonl({ id: 'a', caption: 'my kettle', timestamp: ISO, latestComments }));
  expect(texts).toEqual(['my kettle']);
  expect(warnings).toEqual([expect.stringContaining('"latestComments"')]);
});

test('a thread that is nested past the limit is refused with the cause', async () => {
  let thread = redditComment('a', 'the last word');
  for (let depth = 0; depth < 60; depth++) thread = redditComment(`a${depth}`, 'no', thread);
  await expect(read(jsonl(listing(thread)))).rejects.toThrow(/nested more than/);
});
