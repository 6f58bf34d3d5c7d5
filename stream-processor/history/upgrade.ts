import { noteLoss } from '../../core/archive/coverage.ts';
import { DamageError, setAside } from '../../core/archive/damage.ts';
import { runAsLeader } from '../../core/async/leader.ts';
import { sumOf } from '../../core/base/lists.ts';
import { SECOND } from '../../core/base/time.ts';
import { Collection } from '../../core/documents/collection.ts';
import type { Segment } from '../../core/ports/catalog.ts';
import { isStrayTime } from '../../core/posts/post.ts';
import { countedTags, tagsIn } from '../../core/settings/tag-scope.ts';
import { looseSheets } from '../../core/windows/sheets.ts';
import { STEPS } from '../../core/windows/steps.ts';
import { type LeaderOptions, StreamState } from './leader-context.ts';
import { sheetsOf } from './sheet-rewriting.ts';

const FORMAT = 2;
const REPORT_EVERY_MS = 2 * SECOND;

/** The file stays as it is. Its matches are read from its `tags` column and stored beside it. */
async function upgradeSegment({ store, editor, settings, logger }: LeaderOptions, segment: Segment): Promise<void> {
  const { stream } = segment;
  try {
    const described = await editor.describe(segment, tagsIn(countedTags(await settings.read()), stream));
    const upgraded = await editor.addMatches(described.segment, described.matches);
    await store.changeCatalog({ stream, removeSegments: [segment], addSegments: [upgraded] });
  } catch (error) {
    if (!(error instanceof DamageError)) throw error;
    await setAside(store, error.damages, logger);
  }
}

async function firstTrueTime({ editor }: LeaderOptions, segments: readonly Segment[]): Promise<number> {
  let first = Infinity;
  for (const segment of segments) {
    if (!isStrayTime(segment.firstTime)) first = Math.min(first, segment.firstTime);
    else
      for await (const posts of editor.scan(segment))
        for (const { time } of posts) if (!isStrayTime(time)) first = Math.min(first, time);
  }
  return first;
}

async function upgradeStream(
  options: LeaderOptions,
  { stream, readable, damaged, tagVersion }: StreamState,
): Promise<void> {
  const { store } = options;
  const { name, firstTime = Infinity, lastTime = -Infinity } = stream;
  // Old windows are read as they are. Marking them has their samples moved in the background.
  for (const series of await store.seriesIn(name)) {
    for (const step of STEPS) {
      const sheets = [];
      for await (const sheet of sheetsOf(store, { stream: name, series, step })) sheets.push(sheet);
      await store.markSheets(name, looseSheets(series, step, sheets, Date.now()));
    }
  }
  // Format 1 did not record what had expired, but a stream that begins before its archive shows it.
  const segments = [...readable, ...damaged];
  const pending = (await store.pendingTotals()).filter((total) => total.stream === name);
  const before = segments.reduce((first, segment) => Math.min(first, segment.firstTime), lastTime + 1);
  if (firstTime < before && sumOf([...segments, ...pending], ({ rows }) => rows) < stream.posts) {
    await noteLoss(store, stream, { tagVersion, before, kind: 'expired' });
  } else if (isStrayTime(firstTime) && !isStrayTime(lastTime)) {
    await store.advanceFirstTime(name, Math.min(await firstTrueTime(options, readable), lastTime));
  }
}

/**
 * Brings the catalogue of format 1 up to date, in one process while the others wait. Each step is one write and can be
 * repeated, so after a kill the next start goes on with what is left.
 */
export async function upgradeArchive(options: LeaderOptions): Promise<void> {
  const { store, logger } = options;
  const marks = new Collection<number>(store, '_archive');
  const isDone = async (): Promise<boolean> => (await marks.get('format')) === FORMAT;
  if (await isDone()) return;
  if ((await store.streams()).length === 0) return marks.set('format', FORMAT);
  logger.info('Upgrading the stored data. The service starts when that is done.');
  await runAsLeader({ ...options, name: 'upgrade' }, async (signal) => {
    if (await isDone()) return;
    const segments = await store.segments();
    const waiting = segments.filter(({ matches, damage }) => !matches && !damage);
    let reportedAt = -Infinity;
    for (const [index, segment] of waiting.entries()) {
      signal.throwIfAborted();
      if (performance.now() - reportedAt >= REPORT_EVERY_MS) {
        const [done, total] = [segments.length - waiting.length + index, segments.length];
        logger.info(`Upgrading the archive: ${done} of ${total} files`, { done, total });
        reportedAt = performance.now();
      }
      await upgradeSegment(options, segment);
    }
    for (const stream of await store.streams()) await upgradeStream(options, await StreamState.read(options, stream));
    await marks.set('format', FORMAT);
    logger.info('The upgrade is done');
  });
}
