import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { forEachMode } from '../../support/adapters.ts';
import { tempDir } from '../../support/cli.ts';
import { grouped, madeUpPosts, mixOf, outsideQuery, START, withScores } from '../../support/history.ts';
import { startService } from '../../support/service.ts';

const sent = madeUpPosts(3000);
const posts = withScores(sent);
const tea = posts.filter((post) => post.text.includes('tea'));
const [from, to] = [START + 30_000_000 + 15_000, START + 290_000_000 + 5000];
const inRange = (post) => post.time >= from && post.time < to;
const engagement = (post) => (post.likes ?? 0) + (post.reposts ?? 0);
const byTimeAndId = (a, b) => a.time - b.time || (a.id < b.id ? -1 : 1);
const iso = (time) => new Date(time).toISOString();

forEachMode('answers from the archive', (mode) => {
  let service: Awaited<ReturnType<typeof startService>>;
  const get = (path) => service.get(`/api/streams/trip/${path}`);

  async function download(path) {
    const file = join(tempDir(), 'export.parquet');
    writeFileSync(file, Buffer.from(await (await fetch(`${service.url}/api/streams/${path}`)).arrayBuffer()));
    return file;
  }

  beforeAll(async () => {
    service = await startService({ mode, shared: true, args: ['--model', 'afinn'] });
    await service.createTag('tea');
    await service.createTag('delay');
    await service.send('trip', sent.slice(0, 2000));
    await service.archived();
    await service.send('trip', sent.slice(1500));
    await service.send('Trip', [{ id: 'other', time: START, text: '=tea is awful #travel', hashtags: ['a', 'b'] }]);
    await service.archived();
  });
  afterAll(() => service.dispose());

  test('holds each post once, with its fields, score, model and tags', async () => {
    const { body } = await service.request('GET', '/api/streams/trip/export/posts?format=jsonl');
    const expected = posts.toSorted(byTimeAndId).map((post) => ({
      ...post,
      time: iso(post.time),
      model: 'afinn',
      tags: ['tea', 'delay'].filter((word) => post.text.includes(word)),
    }));
    expect(body.trimEnd().split('\n').map(JSON.parse)).toEqual(expected);
  });

  test('gives outside readers each post once', async () => {
    const sql = `SELECT stream, count(*)::INT AS posts FROM '${service.dataDir}/archive/**/*.parquet' GROUP BY 1 ORDER BY 1`;
    await expect
      .poll(() => outsideQuery(sql))
      .toEqual([
        { stream: 'Trip', posts: 1 },
        { stream: 'trip', posts: 3000 },
      ]);
  });

  test('agrees with the windows in counts and averages', async () => {
    const sql = `SELECT time_bucket(INTERVAL 5 SECOND, time) AS start, count(*), avg(score) FROM posts
                 WHERE stream = 'trip' AND list_contains(tags, 'tea') GROUP BY start ORDER BY start`;
    const { rows } = await service.call('POST', '/api/sql', { sql });
    const windows = await service.windows('trip', 'tea');
    expect(windows.length).toBeGreaterThan(100);
    expect(rows).toEqual(windows.map((w) => [w.start, w.count, w.scored ? expect.closeTo(w.avgSentiment, 9) : null]));
  });

  test.each([
    ['time', 'desc', (post) => post.time],
    ['time', 'asc', (post) => post.time],
    ['score', 'asc', (post) => post.score ?? 2],
    ['score', 'desc', (post) => post.score ?? -2],
    ['reach', 'desc', (post) => post.followers + engagement(post)],
  ])('pages through a tag and range by %s, %s', async (sort, order, keyOf) => {
    const expected = tea.filter(inRange).sort((a, b) => keyOf(a) - keyOf(b) || byTimeAndId(a, b));
    if (order === 'desc') expected.reverse();
    const ids = [];
    for (let cursor = ''; cursor !== null; ) {
      const page = await get(
        `posts?tag=tea&from=${from}&to=${to}&sort=${sort}&order=${order}&limit=201&cursor=${cursor}`,
      );
      expect(page.total).toBe(expected.length);
      ids.push(...page.posts.map((post) => post.id));
      cursor = page.next;
    }
    expect(ids).toEqual(expected.map((post) => post.id));
  });

  test.each([
    ['sentiment=negative', (post) => post.sentiment === 'negative'],
    ['hashtag=%23SNOW', (post) => post.text.includes('#Snow')],
    ['author=Writer4&lang=EN', (post) => post.author === 'writer4' && post.lang !== 'ja'],
    ['topic=SPORT', (post) => post.topic?.toLowerCase() === 'sport'],
    ["author=o'brien%00", () => false],
  ])('filters posts by %s', async (filter, holds) => {
    expect((await get(`posts?${filter}`)).total).toBe(posts.filter(holds).length);
  });

  test.each([
    ['trip/posts?tag=nothing', 404],
    ['nowhere/posts', 404],
    ['trip/posts?cursor=nonsense', 400],
    ['trip/posts?from=2020-01-02&to=2020-01-01', 400],
    ['trip/summaries/days?timezone=Mars/Olympus', 400],
    ['trip/preview?query=(tea', 400],
    ['trip/export/windows?tag=nothing', 404],
  ])('refuses %s', async (path, status) => {
    expect(await service.request('GET', `/api/streams/${path}`)).toMatchObject({ status, body: { error: {} } });
  });

  test('previews a query that is not tracked', async () => {
    const matching = posts.filter(({ text }) => text.includes('coffee') && !text.includes('crew'));
    const preview = await get('preview?query=coffee%20-crew');
    expect(preview).toMatchObject({ matches: matching.length, searched: 3000, total: 3000 });
    expect(preview.examples).toHaveLength(5);
    expect(matching.map(({ id }) => id)).toEqual(expect.arrayContaining(preview.examples.map(({ id }) => id)));
  });

  test('ranks hashtags, counting a post once for each', async () => {
    const mixWith = (hashtag) => mixOf(posts.filter(inRange).filter(({ text }) => text.includes(hashtag)));
    expect(await get(`trends/hashtags?from=${from}&to=${to}`)).toMatchObject({
      top: [
        { hashtag: 'travel', ...mixWith('#Travel') },
        { hashtag: 'snow', ...mixWith('#Snow') },
      ],
      rising: [],
    });
  });

  test('finds the hashtags that rise above their own earlier rate', async () => {
    const minute = (at, text, count) =>
      Array.from({ length: count }, (_, n) => ({ id: `${at}${text}${n}`, time: START + at * 60_000 + n, text }));
    const steady = Array.from({ length: 11 }, (_, at) => [...minute(at, '#steady', 20), ...minute(at, '#Café', 1)]);
    const late = [...minute(10, 'awful #CAFE\u0301', 30), ...minute(10, '#new https://a.example/#not me#neither', 5)];
    await service.send('burst', [...steady.flat(), ...late]);
    await service.archived();
    const { top, rising } = await service.get('/api/streams/burst/trends/hashtags');
    expect(top.map(({ hashtag }) => hashtag)).toEqual(['steady', 'café', 'new']);
    expect(rising).toMatchObject([
      { hashtag: 'café', count: 32, negative: 30, expected: 2.25 },
      { hashtag: 'new', count: 5, growth: null },
    ]);
    await service.call('DELETE', '/api/streams/burst');
  });

  test('names the phrases that set negative and positive posts apart', async () => {
    const { negative, positive } = await get('trends/words?tag=tea&limit=4');
    expect(negative.map(({ word }) => word).sort()).toEqual(['awful delay', 'terrible luggage']);
    expect(positive.map(({ word }) => word).sort()).toEqual(['great view', 'lovely crew']);
    const count = tea.filter((post) => post.sentiment === 'negative' && post.text.includes('luggage')).length;
    expect(negative).toContainEqual(expect.objectContaining({ word: 'terrible luggage', count, otherCount: 0 }));
  });

  test('shares the voice among tags', async () => {
    const [teas, delays] = ['tea', 'delay'].map((word) => posts.filter((p) => inRange(p) && p.text.includes(word)));
    const sum = teas.length + delays.length;
    expect(await get(`trends/share?from=${from}&to=${to}`)).toEqual([
      { tagId: 'tea', share: teas.length / sum, ...mixOf(teas) },
      { tagId: 'delay', share: delays.length / sum, ...mixOf(delays) },
    ]);
  });

  test.each(['America/New_York', 'Asia/Kathmandu'])('sums up days in %s', async (timeZone) => {
    const format = new Intl.DateTimeFormat('sv-SE', { timeZone });
    const days = grouped(posts, (post) => format.format(post.time)).map(([day, group]) => ({ day, ...mixOf(group) }));
    expect(await get(`summaries/days?timezone=${timeZone}`)).toEqual(days);
  });

  test('ranks topics by engagement, whatever their case', async () => {
    const topics = grouped(
      posts.filter((post) => post.topic),
      (post) => post.topic.toLowerCase(),
    )
      .map(([topic, group]) => ({
        topic,
        engagement: group.reduce((sum, p) => sum + engagement(p), 0),
        ...mixOf(group),
      }))
      .sort((a, b) => b.engagement - a.engagement);
    expect(await get('summaries/topics')).toMatchObject(topics);
  });

  test.each([
    ['posts', (a, b) => b.count - a.count || b.followers - a.followers],
    ['followers', (a, b) => b.followers - a.followers || b.count - a.count],
  ])("ranks a label's authors by %s", async (by, compare) => {
    const authors = grouped(
      posts.filter((post) => post.sentiment === 'positive'),
      (post) => post.author,
    )
      .map(([author, group]) => ({ author, followers: Math.max(...group.map((p) => p.followers)), ...mixOf(group) }))
      .sort(compare);
    expect(await get(`summaries/authors?by=${by}&sentiment=positive&limit=5`)).toEqual(authors.slice(0, 5));
  });

  test('counts languages, scored or not', async () => {
    expect(await get('summaries/languages')).toEqual([
      { lang: 'en', detected: 2142, ...mixOf(posts.filter((post) => post.lang !== 'ja')) },
      { lang: 'ja', detected: 0, ...mixOf(posts.filter((post) => post.lang === 'ja')) },
    ]);
  });

  test('profiles each field', async () => {
    const profile = (field, measure = (value) => value) => {
      const values = posts.map((post) => post[field]).filter((value) => value !== undefined && value !== null);
      const sizes = values.map(measure);
      const mean = expect.closeTo(sizes.reduce((a, b) => a + b) / sizes.length, 6);
      const counts = { filled: values.length, empty: 3000 - values.length, distinct: new Set(values).size };
      return { ...counts, min: Math.min(...sizes), mean, max: Math.max(...sizes) };
    };
    const fields = Object.fromEntries((await get('summaries/fields')).map((row) => [row.field, row]));
    expect(fields).toMatchObject({
      likes: profile('likes'),
      score: profile('score'),
      text: profile('text', (text) => text.length),
      time: { min: iso(START), max: iso(Math.max(...posts.map((post) => post.time))) },
      quotes: { filled: 0, empty: 3000, distinct: 0, mean: null },
    });
  });

  test('answers for a range without posts', async () => {
    const paths = [
      'posts',
      'trends/hashtags',
      'trends/words',
      'summaries/days',
      'summaries/authors',
      'summaries/fields',
    ];
    const answers = await Promise.all(paths.map((path) => get(`${path}?from=2030-01-01`)));
    expect(answers.slice(0, 5)).toMatchObject([{ total: 0 }, { top: [], rising: [] }, { negative: [] }, [], []]);
    expect(answers[5][0]).toMatchObject({ field: 'id', filled: 0 });
    expect(await outsideQuery(`FROM '${await download('trip/export/posts?format=parquet&from=2030-01-01')}'`)).toEqual(
      [],
    );
  });

  test('exports CSV in which a formula is text and a negative score a number', async () => {
    const { body, headers } = await service.request('GET', '/api/streams/Trip/export/posts');
    expect(headers.get('content-disposition')).toContain('filename="Trip-posts.csv"');
    expect(Papa.parse(body.trim(), { header: true }).data).toMatchObject([
      { id: 'other', text: "'=tea is awful #travel", score: expect.stringMatching(/^-0\.\d+$/), hashtags: 'a b' },
    ]);
  });

  test('exports posts as Parquet', async () => {
    const rows = await outsideQuery(
      `SELECT id, score FROM '${await download('trip/export/posts?format=parquet&tag=tea')}'`,
    );
    expect(rows).toEqual(tea.toSorted(byTimeAndId).map(({ id, score }) => ({ id, score })));
  });

  test('exports the same windows in all three formats', async () => {
    const windows = (await service.windows('trip', 'tea', 'step=1h')).map((w) => ({ tag: 'tea', tagId: 'tea', ...w }));
    const path = 'export/windows?tag=tea&step=1h&format=';
    expect((await get(`${path}jsonl`)).trimEnd().split('\n').map(JSON.parse)).toEqual(windows);
    const { data } = Papa.parse((await get(`${path}csv`)).trim(), { header: true });
    expect(data).toMatchObject(windows.map((w) => ({ start: w.start, avgSentiment: String(w.avgSentiment ?? '') })));
    const file = await download(`trip/${path}parquet`);
    const rows = await outsideQuery(
      `SELECT epoch_ms(start)::DOUBLE AS start, count::INT AS count, avgSentiment FROM '${file}'`,
    );
    expect(rows).toEqual(
      windows.map(({ start, count, avgSentiment }) => ({ start: Date.parse(start), count, avgSentiment })),
    );
  });
});
