import { sumOf } from '../base/lists.ts';
import { DAY, MINUTE, SECOND, toIso } from '../base/time.ts';
import { Collection } from '../documents/collection.ts';
import type { Catalog } from '../ports/catalog.ts';
import type { DocumentStore, StreamStore } from '../ports/store.ts';
import type { WireStorage } from '../wire/storage.ts';

const READING_EVERY_MS = 30 * MINUTE;
/** Over a shorter time, a few posts would pass for a trend. */
const LEAST_SPAN_MS = MINUTE;

interface Reading {
  at: number;
  /** Of the streams that go on growing, which leaves out replays. */
  bytes: number;
}

interface Usage {
  streams: Array<{ name: string; createdAt: number; fileBytes: number; storeBytes: number }>;
  latest: Reading;
  /** Of the last day, oldest first. */
  earlier: Reading[];
}

type UsageStore = DocumentStore & StreamStore & Catalog;

function usageCollection(store: DocumentStore): Collection<Usage> {
  return new Collection(store, '_usage');
}

export async function recordUsage(
  store: UsageStore,
  fileBytes: ReadonlyMap<string, number>,
  at: number,
): Promise<void> {
  const streams: Usage['streams'] = [];
  const latest = { at, bytes: 0 };
  for (const { name, createdAt, kind } of await store.streams()) {
    const stream = { name, createdAt, fileBytes: fileBytes.get(name) ?? 0, storeBytes: await store.streamBytes(name) };
    streams.push(stream);
    if (kind !== 'replay') latest.bytes += stream.fileBytes + stream.storeBytes;
  }
  await usageCollection(store).update('latest', (usage) => {
    // Deleting a stream frees space once, which must not pass for a stop in growth.
    const isSameStreams = usage?.streams.every((old) =>
      streams.some(({ name, createdAt }) => name === old.name && createdAt === old.createdAt),
    );
    const earlier = (isSameStreams ? (usage?.earlier ?? []) : []).filter((reading) => at - reading.at <= DAY);
    const isDue = at - (earlier.at(-1)?.at ?? -Infinity) >= READING_EVERY_MS;
    return { streams, latest, earlier: isDue ? [...earlier, latest] : earlier };
  });
}

/** `freeBytes` is undefined where space has no known end. */
export async function readUsage(
  store: UsageStore,
  freeBytes: number | undefined,
): Promise<Omit<WireStorage, 'archive' | 'filesIn'>> {
  const [usage, streams, segments] = await Promise.all([
    usageCollection(store).get('latest'),
    store.streams(),
    store.segments(),
  ]);
  const [first] = usage?.earlier ?? [];
  const span = usage ? usage.latest.at - first.at : 0;
  const bytesPerDay =
    usage && span >= LEAST_SPAN_MS ? Math.round(((usage.latest.bytes - first.bytes) * DAY) / span) : null;
  const isFilling = freeBytes !== undefined && bytesPerDay !== null && bytesPerDay > 0;
  return {
    measuredAt: usage ? toIso(usage.latest.at) : null,
    streams: (usage?.streams ?? [])
      .filter((measured) =>
        streams.some(({ name, createdAt }) => name === measured.name && createdAt === measured.createdAt),
      )
      .map(({ name, fileBytes, storeBytes }) => ({
        ...{ name, fileBytes, storeBytes },
        damagedFiles: sumOf(segments, ({ stream, damage }) => (stream === name && damage ? 1 : 0)),
      })),
    freeBytes: freeBytes ?? null,
    bytesPerDay,
    secondsLeft: isFilling ? Math.round(((freeBytes / bytesPerDay) * DAY) / SECOND) : null,
  };
}
