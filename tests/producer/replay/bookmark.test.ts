import fc from 'fast-check';
import { expect, test } from 'vitest';
import { emptyProgress, emptyTally } from '../../../core/wire/replays.ts';
import { BookmarkStore } from '../../../producer/replay/bookmark-store.ts';
import { Player } from '../../../producer/replay/player.ts';
import { openAdapters } from '../../support/adapters.ts';

const PACES = [{ speed: 'max' }, { speed: 1e9 }, { rate: 1e9 }];
const fileOf = (count, text = 'tea') =>
  Array.from({ length: count }, (_, at) => ({ id: `${at}`, time: 1e12 + ((at * 7919) % 1000), text }));
const idsOf = (posts) => posts.map(({ id }) => Number(id)).sort((a, b) => a - b);

/** Plays into a stream that remembers no ids at all, and gives what was sent. */
async function play(store, stream, file, { pace = PACES[0], batchSize = 700, stopAfter = Infinity } = {}) {
  await store.createStream(stream, 'replay');
  const sent = [];
  const stage = {
    ...new BookmarkStore(store).shelfOf({ stream, streamCreatedAt: (await store.stream(stream)).createdAt }),
    state: async () => (sent.length >= stopAfter ? 'stopped' : 'playing'),
    send: async (posts) => void sent.push(...posts),
    report: async () => {},
    offsets: async () => ({ appended: [], counted: [] }),
  };
  const batches = Array.from({ length: Math.ceil(file.length / batchSize) }, (_, at) => ({
    posts: file.slice(at * batchSize, (at + 1) * batchSize).map((post) => ({ ...post })),
    ...{ tally: emptyTally(), warnings: [], rejects: [], fraction: 0 },
  }));
  const progress = emptyProgress();
  await new Player(stage, { pace, progress, signal: new AbortController().signal }).play(batches);
  return { sent, progress };
}

test('however a file is interrupted and at whatever paces it goes on, each post is sent once', async () => {
  const { store } = await openAdapters('embedded');
  const pace = fc.constantFrom(...PACES);
  const batchSize = fc.integer({ min: 100, max: 12_000 });
  const interrupted = fc.array(fc.record({ pace, batchSize, stopAfter: fc.integer({ min: 1, max: 12_000 }) }), {
    minLength: 1,
    maxLength: 3,
  });
  const whole = fc.record({ pace, batchSize });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(20_000, 23_456), interrupted, whole, whole, async (count, runs, last, again) => {
      const [stream, file] = [crypto.randomUUID(), fileOf(count)];
      const sent = [];
      for (const run of [...runs, last]) sent.push(...(await play(store, stream, file, run)).sent);
      expect(idsOf(sent).join()).toBe(idsOf(file).join());
      const repeated = await play(store, stream, file, again);
      expect(repeated.sent).toHaveLength(0);
      expect(repeated.progress).toMatchObject({
        sent: count,
        total: count,
        warnings: [expect.stringContaining(`sent ${count} of`)],
      });
    }),
    { seed: 8, numRuns: 15 },
  );
});

test('a file that has grown sends only its new posts, and neither version is forgotten for the other', async () => {
  const { store } = await openAdapters('embedded');
  await play(store, 's', fileOf(12_345));
  expect(idsOf((await play(store, 's', fileOf(12_400))).sent)).toEqual(idsOf(fileOf(12_400).slice(12_345)));
  await play(store, 's', fileOf(50));
  for (const count of [50, 12_345, 12_400]) expect((await play(store, 's', fileOf(count))).sent).toHaveLength(0);
});

test('a file that only begins like an earlier one loses none of its own posts', async () => {
  const { store } = await openAdapters('embedded');
  await play(store, 's', fileOf(35_000));
  const other = [...fileOf(10_500), ...fileOf(35_000, 'coffee').slice(10_500)];
  const { sent } = await play(store, 's', other);
  expect(sent.filter(({ text }) => text === 'coffee')).toHaveLength(24_500);
  expect(sent).toHaveLength(25_000);
});
