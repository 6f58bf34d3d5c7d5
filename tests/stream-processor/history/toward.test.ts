import { createHash } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Matches, MatchesBuilder } from '../../../core/archive/matches.ts';
import { RowMask } from '../../../core/archive/row-mask.ts';
import { DAY, sleep } from '../../../core/base/time.ts';
import { readRescoring, requestRescoring } from '../../../core/documents/rescoring-records.ts';
import { removeTag, restoreTag } from '../../../core/settings/removed-tags.ts';
import { changeTag, createTag } from '../../../core/settings/tags.ts';
import { ensureStream } from '../../../core/streams/stream.ts';
import { STEPS } from '../../../core/windows/steps.ts';
import { verdictOf } from '../../../sentiment/verdict.ts';
import { BlockMerger } from '../../../stream-processor/block-merger.ts';
import { backfill } from '../../../stream-processor/history/backfill.ts';
import { rewriteSegments } from '../../../stream-processor/history/leader-context.ts';
import { repair } from '../../../stream-processor/history/repair.ts';
import { rescoring } from '../../../stream-processor/history/rescoring/rescoring.ts';
import { packing } from '../../../stream-processor/history/sheet-rewriting.ts';
import { forEachMode, startProcessor, untilArchived, untilCounted, withMethods } from '../../support/adapters.ts';
import { grouped, mixOf, START } from '../../support/history.ts';
import { openPipeline } from './pipeline.ts';

const hashed = (...parts) => verdictOf(createHash('md5').update(parts.join()).digest().readInt16LE() / 2 ** 15, 0.2);

/** Every post and target gets a score of its own. It scores no Polish, and no target in Russian. */
function modelOf(postSeed, targetSeed) {
  const towardOf = (text, lang, [span]) =>
    span && lang !== 'ru' ? hashed(targetSeed, text, text.slice(span.start, span.end)) : undefined;
  return {
    name: postSeed,
    covers: (lang) => lang !== 'pl',
    explain: () => [],
    score: ({ text }, lang, targets) => ({
      ...hashed(postSeed, text),
      toward: targets?.map((target) => towardOf(text, lang, target)),
    }),
  };
}

const classifier = {
  name: 'slow',
  covers: (lang) => lang === 'en',
  classify: async (passages) => passages.map(({ text }) => hashed('slow', text)),
};
const MODELS = {
  first: modelOf('first', 'a'),
  second: modelOf('second', 'b'),
  otherTargets: modelOf('first', 'b'),
  slow: { ...modelOf('first', 'a'), classifier },
};
const TAGS = [
  { query: 'zentro', sentiment: 'toward' },
  { query: 'zentro', name: 'plain' },
  { query: 'malvix -lang:de', name: 'malvix', sentiment: 'toward' },
  { query: '*', sentiment: 'toward' },
];

function postsFrom(first, count) {
  return Array.from({ length: count }, (_, offset) => first + offset).map((n) => ({
    id: `p${String(n).padStart(5, '0')}`,
    time: START + ((n * 7919) % 200_003),
    text: `${['zentro or malvix', 'only zentro', 'only malvix', 'neither'][n % 4]} ${n}`,
    lang: ['pl', 'ru', 'de'][n % 7] ?? 'en',
  }));
}

async function setUp(mode, tags = TAGS, model = 'first') {
  const scorers = async (name) => MODELS[name];
  const pipeline = await openPipeline(mode, { scorers });
  const { store, settings } = pipeline;
  const choose = (name) => settings.update((current) => ({ ...current, model: name }));
  await choose(model);
  for (const tag of tags) await createTag(settings, tag);
  const turn = async (job) => job(await pipeline.stateOf('past'));
  const postsOf = async (stream, tag) => {
    const posts = [];
    for await (const batch of pipeline.exporter.posts({ ...(await pipeline.select(stream)), filter: { tag } }))
      posts.push(...batch.map((post) => ({ ...post, tags: post.tags.toSorted() })));
    return posts;
  };
  return {
    ...pipeline,
    ...{ scorers, choose, turn, postsOf },
    async drain(job) {
      while (await turn(job));
    },
    async rescore() {
      const stream = await store.stream('past');
      await requestRescoring(store, stream);
      const job = rescoring(pipeline.context(), new BlockMerger(store));
      while ((await readRescoring(store, stream)).stage !== 'done') if (!(await turn(job))) await sleep(20);
      return readRescoring(store, stream);
    },
    /** Each tag's archived posts, and its windows with their samples at every step. */
    async expectSame(stream, twin) {
      for (const { id } of (await settings.read()).tags) {
        expect(await postsOf(stream, id), id).toEqual(await postsOf(twin, id));
        for (const step of STEPS) {
          const expected = await pipeline.windows(twin, id, step);
          expect(expected).not.toEqual([]);
          expect(await pipeline.windows(stream, id, step), `${id} ${step}`).toEqual(expected);
        }
      }
    },
  };
}

/** The score of a post in the tag `zentro`, worked out by hand for the model `first`. */
function towardZentro({ text, lang }) {
  if (lang === 'pl') return { score: null, sentiment: null };
  const { score, label } = lang === 'ru' ? hashed('first', text) : hashed('a', text, 'zentro');
  return { score, sentiment: label };
}

forEachMode('a tag that is scored toward its target', (mode) => {
  test('is the same live, rebuilt after a crash, merged, packed and scored again', async () => {
    const rig = await setUp(mode);
    const { store, log, scorers } = rig;
    const posts = postsFrom(0, 600);
    await Promise.all([rig.count('live', posts), rig.count('past', posts.slice(0, 300))]);

    const expected = posts
      .filter(({ text }) => text.includes('zentro'))
      .map((post) => ({ ...post, ...towardZentro(post) }))
      .sort((a, b) => a.time - b.time);
    expect(await rig.postsOf('live', 'zentro')).toMatchObject(expected);
    const windows = await rig.windows('live', 'zentro');
    expect(windows).toMatchObject(
      grouped(expected, ({ time }) => Math.floor(time / 5000)).map(([, all]) => mixOf(all)),
    );
    for (const { text, score, sentiment } of windows.flatMap(({ samples }) => samples))
      expect(expected.find((post) => post.text === text)).toMatchObject({ score, sentiment });
    expect(await rig.postsOf('live', 'all')).toEqual(await rig.postsOf('live', undefined));

    await rig.stopProcessor();
    const dying = startProcessor(rig, { scorers, writer: { write: () => Promise.reject(new Error('no disk')) } });
    await log.append('past', posts.slice(300));
    await untilCounted(rig);
    await dying.stop();
    expect(await store.pendingBatches(1)).toHaveLength(1);
    await rig.choose('second');
    startProcessor(rig, { scorers });
    await untilArchived(rig);
    const state = await rig.stateOf('past');
    expect(await rewriteSegments(rig.context(), state, state.readable)).toHaveLength(1);
    const dueSheets = (stream) => store.dueSheets(stream, Date.now() + DAY, 99);
    await rig.drain(packing(rig.context({ store: withMethods(store, { dueSheets }) })));
    expect(await store.packs('past')).not.toEqual([]);
    await rig.expectSame('past', 'live');

    await rig.rescore();
    await rig.count('fresh', posts);
    await rig.expectSame('past', 'fresh');
  });
});

test.each(['first', 'slow'])('is filled in as it would have been counted, with the model %s', async (model) => {
  const rig = await setUp('embedded', [{ query: '*' }, { query: 'zentro' }], model);
  const { settings, store } = rig;
  const posts = postsFrom(0, 300);
  await rig.count('past', posts);
  const names = (await rig.segmentsOf('past')).map(({ name }) => name);
  await changeTag(settings, 'zentro', { sentiment: 'toward' });
  await createTag(settings, TAGS[2]);
  await removeTag(store, settings, 'malvix');
  await rig.drain(backfill(rig.context(), new BlockMerger(store)));
  await rig.count('live', posts);
  expect(await restoreTag(store, settings, 'malvix')).toMatchObject({ sentiment: 'toward' });

  await rig.expectSame('past', 'live');
  expect((await rig.segmentsOf('past')).map(({ name }) => name).sort()).toEqual(names.sort());
  const toward = (await rig.postsOf('past', 'zentro')).filter(({ scoredToward }) => scoredToward);
  expect(new Set(toward.map(({ lang }) => lang))).toEqual(new Set(model === 'slow' ? ['de'] : ['de', 'en']));
});

test.each(['otherTargets', 'slow'])('follows a rescoring with the model %s', async (model) => {
  const rig = await setUp('embedded');
  const posts = postsFrom(0, 300);
  await rig.count('past', posts);
  await rig.choose(model);
  expect((await rig.rescore()).changed).toBeGreaterThan(100);
  await rig.count('fresh', posts);
  await rig.expectSame('past', 'fresh');
});

test('keeps its scores when rows are erased, and gets them again when their side file is lost', async () => {
  const rig = await setUp('embedded');
  const { store, log } = rig;
  await ensureStream(store, 'past', 'live');
  await log.append('past', postsFrom(0, 3000));
  await untilArchived(rig);
  const whole = await rig.stateOf('past');
  const [merged] = await rewriteSegments(rig.context(), whole, whole.readable);
  const [without, erased] = [new RowMask(merged.rows), new Set()];
  for await (const posts of rig.editor.scan(merged)) {
    for (const { row, id } of posts.filter(({ row }) => row % 5 === 0)) {
      without.add(row);
      erased.add(id);
    }
  }
  const expected = (await rig.postsOf('past', 'zentro')).filter(({ id }) => !erased.has(id));
  const [segment] = await rewriteSegments(rig.context(), await rig.stateOf('past'), [merged], { without });
  expect(await rig.postsOf('past', 'zentro')).toEqual(expected);

  rmSync(join(rig.folder, '_sides', 'past', segment.matches[0]));
  const damaged = { ...segment, damage: 'has lost its list of matches' };
  await store.changeCatalog({ stream: 'past', removeSegments: [segment], addSegments: [damaged] });
  expect(await rig.turn(repair(rig.context({ editor: (await rig.openAnother()).editor })))).toBe(true);
  expect(await rig.postsOf('past', 'zentro')).toEqual(expected);
});

test('of two lists of matches that repeat a row, the first gives its score', () => {
  const encoded = (pairs) => {
    const builder = new MatchesBuilder();
    for (const [row, code] of pairs) builder.add(1, row, code);
    return Matches.decode(builder.build().encode());
  };
  const first = encoded(Object.entries({ 0: 0, 1: 60_003, 5: 0 }).map(([row, code]) => [Number(row), code]));
  const second = encoded([1, 5, 6, 300].map((row) => [row, 1000 + row]));
  const found = {};
  Matches.union([first, second]).forEachRow(1, (row, code) => Object.assign(found, { [row]: code }));
  expect(found).toEqual({ 0: 0, 1: 60_003, 5: 0, 6: 1006, 300: 1300 });
});
