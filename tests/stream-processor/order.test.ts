import fc from 'fast-check';
import { expect, it } from 'vitest';
import { partitionOf } from '../../core/posts/log-records.ts';
import { STEP_MS, STEPS } from '../../core/windows/steps.ts';
import { loadScorer } from '../../sentiment/load-scorer.ts';
import { SqliteStore } from '../../storage/sqlite/sqlite-store.ts';
import { mergeBlock } from '../../stream-processor/block-merger.ts';
import { CountingRules } from '../../stream-processor/counting-rules.ts';
import { SeenIds, seenLimitFor } from '../../stream-processor/seen-ids.ts';
import { StreamTally } from '../../stream-processor/stream-tally.ts';
import { storedWindows } from '../support/adapters.ts';
import { madeUpPosts, mentionsTea, referenceWindows, seededRandom } from '../support/reference.ts';

const scorer = await loadScorer();
const tags = [
  { id: 'all', query: '*', series: 1, streams: null },
  { id: 'tea', query: 'tea', series: 2, streams: null },
];
const rules = new CountingRules({ tags, removedTags: [], tagVersion: 2 }, scorer);

it('gives the same windows for any order, batch size, duplicates, partition count and merging', async () => {
  const shape = fc.record({
    seed: fc.nat(),
    count: fc.integer({ min: 1, max: 200 }),
    spanMs: fc.constantFrom(4000, 600_000, 9e9),
    batchSize: fc.integer({ min: 1, max: 120 }),
    partitions: fc.integer({ min: 1, max: 7 }),
  });
  const property = fc.asyncProperty(shape, async ({ seed, count, spanMs, batchSize, partitions }) => {
    const random = seededRandom(seed);
    // Half of the runs straddle 1970, where rounding towards zero would go wrong.
    const shift = seed % 2 === 0 ? 0 : Date.UTC(2015, 1, 17, 23, 55, 2);
    const posts = madeUpPosts(count, { seed, spanMs }).map((post) => ({ ...post, time: post.time - shift }));
    const sent = [...posts, ...posts.filter(() => random() < 0.3)]
      .map((post) => [random(), post])
      .sort((a, b) => a[0] - b[0])
      .map(([, post]) => post);
    const store = new SqliteStore(':memory:');
    for (let partition = 0; partition < partitions; partition++) {
      const own = sent.filter(({ id }) => partitionOf(id, partitions) === partition);
      for (let at = 0; at < own.length; at += batchSize) {
        const seen = new SeenIds(1000, await store.seenFingerprints('s', partition));
        const tally = new StreamTally('s', rules);
        tally.seen.set(partition, seen);
        for (const post of own.slice(at, at + batchSize)) tally.count(post, seen);
        const change = tally.toCommit();
        await store.commit({ offsets: [], streams: [change], seenLimit: 1000, deadLetters: [] });
        for (const { series, step, chunks } of change.windows.timelines) {
          if (random() < 0.2) await mergeBlock(store, { stream: 's', series, step }, chunks[0].block);
        }
      }
    }
    for (const step of STEPS) {
      const stepMs = STEP_MS[step];
      expect(await storedWindows(store, 's', 1, step)).toEqual(referenceWindows(posts, scorer, { stepMs }));
      expect(await storedWindows(store, 's', 2, step)).toEqual(
        referenceWindows(posts, scorer, { stepMs, matches: mentionsTea }),
      );
    }
    await store.close();
  });
  await fc.assert(property, { seed: 2026, numRuns: 40 });
});

it('remembers the last two million ids in bounded memory, and takes no new id for an old one', () => {
  const seen = new SeenIds(seenLimitFor(1));
  const id = (index) => `15000000000${10_000_000 + index}`;
  let [mistaken, forgotten] = [0, 0];
  for (let index = 0; index < 4_100_000; index++) if (!seen.add(id(index))) mistaken++;
  for (let index = 2_100_000; index < 4_100_000; index += 7) if (seen.add(id(index))) forgotten++;
  expect({ mistaken, forgotten }).toEqual({ mistaken: 0, forgotten: 0 });
  expect(seen.bytes).toBeLessThanOrEqual(64 * 1024 * 1024);
});
