import { Coverage } from '../../../core/archive/coverage.ts';
import { matchRows } from '../../../core/archive/match-rows.ts';
import { inlineMatches } from '../../../core/archive/matches.ts';
import { TagpulseError } from '../../../core/base/errors.ts';
import { MINUTE, SECOND, sleep } from '../../../core/base/time.ts';
import type { Selection } from '../../../core/ports/archive.ts';
import type { Catalog, Segment } from '../../../core/ports/catalog.ts';
import type { Store } from '../../../core/ports/store.ts';
import type { Tag } from '../../../core/settings/settings.ts';
import type { StreamRecord } from '../../../core/streams/stream.ts';
import type { TimeRange } from '../../../core/windows/read-windows.ts';
import type { Lack } from '../../../core/wire/storage.ts';
import { loadMatchRules } from '../../../sentiment/match-rules.ts';
import type { HistoryContext } from './context.ts';

const WAIT_MS = { archive: 10 * SECOND, backfill: 2 * MINUTE };
const POLL_MS = 100;
const MOST_BATCHES = 4000;

/** Waits for the posts that are counted by now to be archived. False if they are not in time. */
export async function waitForArchive(store: Catalog, stream: string, signal: AbortSignal): Promise<boolean> {
  const pending = async (): Promise<string[]> =>
    (await store.pendingBatches(MOST_BATCHES)).flatMap((batch) => (batch.stream === stream ? batch.id : []));
  const awaited = new Set(await pending());
  const deadline = performance.now() + WAIT_MS.archive;
  while (awaited.size > 0 && (await pending()).some((id) => awaited.has(id))) {
    if (performance.now() > deadline) return false;
    await sleep(POLL_MS, signal);
    signal.throwIfAborted();
  }
  return true;
}

/** The selection, with the matches that its segments' backfill has yet to find. They are not stored. */
export async function matchRemaining(
  { reader, settings, scorers }: HistoryContext,
  selection: Selection,
): Promise<Selection> {
  // A post's label toward the tag is not known until it has been matched.
  const filter = { ...selection.filter, tag: undefined, sentiment: undefined };
  const scoring = await settings.read();
  // Only the selection's own tag has its scores shown.
  const tags = selection.tags.map(
    (tag): Tag => (tag.id === selection.filter.tag ? tag : { ...tag, sentiment: 'post' }),
  );
  const segments: Segment[] = [];
  for (const segment of selection.segments) {
    const newer = tags.filter(({ series }) => series > segment.tagVersion);
    if (newer.length === 0) {
      segments.push(segment);
      continue;
    }
    const { matches } = await matchRows(
      reader.scan({ ...selection, filter, segments: [segment] }),
      await loadMatchRules(newer, scorers, scoring),
    );
    segments.push({ ...segment, matches: [...(segment.matches ?? []), inlineMatches(matches.encode())] });
  }
  return { ...selection, segments };
}

/** Waits until the tags' windows are filled in, and gives what they lack for good. */
export async function waitForBackfill(
  store: Store,
  stream: StreamRecord,
  tags: readonly Tag[],
  range: TimeRange,
  signal: AbortSignal,
): Promise<Lack[]> {
  const deadline = performance.now() + WAIT_MS.backfill;
  for (;;) {
    const lacks = (await Coverage.read(store, stream)).lacks(tags, range);
    if (!lacks.includes('backfill')) return lacks;
    if (performance.now() > deadline) {
      const advice = 'Try again when /api/backfills no longer lists it, or choose a later range.';
      throw new TagpulseError('unavailable', `A tag's past is still being filled in. ${advice}`);
    }
    await sleep(5 * POLL_MS, signal);
    signal.throwIfAborted();
  }
}
