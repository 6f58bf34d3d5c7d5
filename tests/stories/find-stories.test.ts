import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { TagMatcher } from '../../core/query/matcher.ts';
import { parseQuery } from '../../core/query/parse.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import { storyListSchema } from '../../core/wire/stories.ts';
import { findStories } from '../../stories/find-stories.ts';
import { loosePosts, postsAbout, STORY_START } from '../support/story-posts.ts';

const bags = postsAbout('bags', 60, { score: -0.5 });
const hold = postsAbout('hold', 40, { start: STORY_START + 30_000 });
const food = postsAbout('food', 20, { score: 0.75 });
const posts = [...bags, ...hold, ...food, ...loosePosts(30)];
const idsOf = (some) => some.map(({ id }) => id).sort();
const groupsOf = (members) => [...members.values()].map((ids) => ids.toSorted());
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

function matching(query, some) {
  const matcher = new TagMatcher([{ query, accents: 'exact' }]);
  return some.filter((post) => matcher.match(post, tokenize(post.text)).length > 0);
}

test('finds the subjects, largest first, and leaves out what fits none', () => {
  const { list, members } = findStories(posts);
  expect(groupsOf(members)).toEqual([bags, hold, food].map(idsOf));
  expect(storyListSchema.parse(list)).toMatchObject({ total: 3, posts: 150, sampled: 150, unassigned: 30 });
  const [first, second] = list.stories;
  expect(first).toMatchObject({ count: 60, distinctTexts: 60, authors: 60, share: 0.4, avgSentiment: -0.5 });
  expect(bags.find(({ id }) => id === first.id).text).toBe(first.title.text);
  expect(first.phrases).toContain('lost luggage');
  expect(second.phrases).toContain('on hold');
  expect(second.start).toBe('2024-05-01T00:00:30.000Z');
  expect(list.timeline).toEqual({ start: '2024-05-01T00:00:00.000Z', stepMs: 5000 });
  expect(second.timeline).toEqual([0, 0, 0, 0, 0, 0, 5, 5, 5, 5, 5, 5, 5, 5]);
});

test("a story's query finds its posts, within the tag", () => {
  const { list } = findStories(posts, { tagQuery: 'zentr* OR malvix' });
  const elsewhere = bags.map((post) => ({ ...post, id: 'other', text: post.text.replace('Zentro', 'Korvo') }));
  expect(list.stories.map(({ query }) => idsOf(matching(query, [...posts, ...elsewhere])))).toEqual(
    [bags, hold, food].map(idsOf),
  );
  expect(list.stories.flatMap(({ phrases }) => phrases).join()).not.toMatch(/zentro/i);
});

test('whom the posts address is no story', () => {
  const addressed = posts.map((post, n) => ({ ...post, text: `@air${n % 9} ${post.text}` }));
  expect(groupsOf(findStories(addressed).members)).toEqual([bags, hold, food].map(idsOf));
});

test('a subject beyond the rows of the first rounds is found whole', () => {
  const many = [...postsAbout('bags', 900), ...postsAbout('food', 60), ...loosePosts(13_000)];
  const { list } = findStories(many);
  expect(list.stories.slice(0, 2).map(({ count }) => count)).toEqual([900, 60]);
});

test.each([60, 600, 6000])('a subject that fills most of %i posts is one story', (count) => {
  const most = postsAbout('hold', 0.9 * count);
  const { members } = findStories([...most, ...postsAbout('food', 0.1 * count)], { tagQuery: 'zentro' });
  expect([...members.values()].map(({ length }) => length)).toEqual([0.9 * count, 0.1 * count]);
});

test.each([
  ['Japanese', '', ['地震', '津波警報', '避難所', '震度'], ['ラーメン', '醤油', '行列', '餃子']],
  ['Chinese', '，', ['航班延误', '机场', '行李', '退票'], ['手机', '电池续航', '屏幕', '充电']],
  ['Thai', '', ['น้ำท่วม', 'ฝนตกหนัก', 'ถนน', 'ระบายน้ำ'], ['ฟุตบอล', 'ทีมชาติ', 'ประตู', 'แข่งขัน']],
  ['Korean', ' ', ['배송이', '택배는', '배송을', '지연'], ['커피가', '카페에서', '커피를', '원두']],
  ['Russian', ' ', ['задержка рейса', 'аэропорту', 'багаж', 'рейсы'], ['футбол', 'матча', 'сборная', 'гол']],
])('tells subjects apart in %s', (_, gap, one, other) => {
  const groups = [postsAbout('a', 24, { words: one, gap }), postsAbout('b', 16, { words: other, gap })];
  const { list, members } = findStories(groups.flat());
  expect(groupsOf(members)).toEqual(groups.map(idsOf));
  expect(one).toContain(list.stories[0].phrases[0]);
  expect(idsOf(matching(list.stories[0].query, groups.flat()))).toEqual(idsOf(groups[0]));
});

test('copies count once among the texts, and a burst from few authors is marked', () => {
  const copiesOf = (name, text, authors) =>
    postsAbout(name, 12, { words: [] }).map((post, n) => ({ ...post, text: text(n), author: `${name}${n % authors}` }));
  const spam = copiesOf('spam', (n) => `@user${n} win a golden voucher at our casino https://t.example/${n}`, 2);
  const viral = copiesOf('viral', (n) => `${n ? 'RT @ada: ' : ''}the bridge over the river has collapsed`, 12);
  const { stories } = findStories([...posts, ...spam, ...viral]).list;
  const storyOf = (name) => stories.find(({ id }) => id.startsWith(name));
  expect(storyOf('spam')).toMatchObject({ count: 12, distinctTexts: 1, authors: 2, copyBurst: true });
  expect(storyOf('viral')).toMatchObject({ id: viral[0].id, title: { copies: 12 }, authors: 12, copyBurst: false });
});

test('posts without times or authors get none made up', () => {
  const { list } = findStories(posts.map((post) => ({ ...post, time: null, author: undefined })));
  expect(list.timeline).toBeNull();
  expect(list.stories[0]).toMatchObject({ start: null, timeline: null, authors: null, title: { time: null } });
});

describe('against the period before', () => {
  const start = STORY_START - 3_600_000;
  const before = [...postsAbout('hold', 40, { start }), ...postsAbout('food', 60, { start, score: 0.75 })];
  const changes = (now, baseline) =>
    findStories(now, { baseline: { posts: before, total: 100, relativeLength: 1, ...baseline } }).list;
  const shares = ({ stories }) => stories.map(({ id, change }) => [id.split('-')[0], change.share]);

  test('a rise is shared out by the posts that each story added', () => {
    expect(shares(changes([...bags, ...hold, ...food], { measure: 'volume' }))).toEqual([
      ['bags', 3],
      ['hold', 0],
      ['food', -2],
    ]);
    const list = changes([...bags, ...hold, ...food], { measure: 'volume', total: 200, relativeLength: 10 });
    expect(list.change).toMatchObject({ value: 120, before: 20, postsBefore: 200, sampledBefore: 100 });
    expect(shares(list)).toEqual([
      ['bags', 0.6],
      ['hold', 0.32],
      ['food', 0.08],
    ]);
  });

  test('a story that has ended explains a fall', () => {
    const [first] = changes(hold, { measure: 'volume' }).stories;
    expect(first).toMatchObject({ count: 0, start: null, change: { countBefore: 60, amount: -60, share: 1 } });
  });

  test('the parts of a change in mood add up to all of it', () => {
    const list = changes([...bags, ...hold, ...food], { measure: 'mood' });
    expect(list.change).toMatchObject({ value: -0.125, before: 0.45 });
    expect(shares(list)[0]).toEqual(['bags', expect.closeTo(0.475 / 0.575)]);
    expect(sum(list.stories.map(({ change }) => change.share))).toBeCloseTo(1);
  });

  test('no share is given of a change that is unknown', () => {
    const list = changes(bags, { measure: 'mood', posts: [], total: 0 });
    expect(list.change.before).toBeNull();
    expect(list.stories[0]).not.toHaveProperty('change');
  });
});

test('any posts give the same valid answer in any order', () => {
  const word = fc.constantFrom(
    ...`tea OR AND NEAR #tea @ada RT $AB from:x c++ don't é 😡 緑茶 #緑茶 น้ำท่วม a.b/c " ( * - rain İz 배송이`.split(
      ' ',
    ),
  );
  const text = fc.oneof(
    fc.array(word, { maxLength: 9 }).map((words) => words.join(' ')),
    fc.string({ unit: 'grapheme' }),
  );
  const lists = fc
    .array(text, { maxLength: 60, size: 'max' })
    .map((texts) => texts.map((each, n) => ({ ...bags[n % 3], id: String(n), text: each })))
    .chain((some) => fc.tuple(fc.constant(some), fc.shuffledSubarray(some, { minLength: some.length })));
  fc.assert(
    fc.property(lists, ([some, shuffled]) => {
      const found = findStories(some);
      const again = findStories(shuffled);
      expect([again.list, groupsOf(again.members)]).toEqual([found.list, groupsOf(found.members)]);
      expect(sum(found.list.stories.map(({ count }) => count)) + found.list.unassigned).toBe(some.length);
      for (const { query } of found.list.stories) {
        parseQuery(query);
        expect(matching(query, some), query).not.toEqual([]);
      }
    }),
    { seed: 16, numRuns: 150 },
  );
});
