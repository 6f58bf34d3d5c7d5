import { sumOf } from '../../core/base/lists.ts';
import { DAY, MINUTE, SECOND, sleep } from '../../core/base/time.ts';
import type { WindowsPage } from '../../core/wire/windows.ts';
import { Random } from '../../tools/random.ts';
import { STREAM } from '../pipeline/arena.ts';
import { until } from '../pipeline/served.ts';
import { quantile } from '../pipeline/usage.ts';
import type { Installation } from './installation.ts';
import type { Month } from './posts.ts';

const API = `/api/streams/${STREAM}`;
const EXPLORE = [
  'trends/hashtags',
  'trends/words',
  ...['days', 'topics', 'authors', 'languages', 'fields'].map((name) => `summaries/${name}`),
];
const CLICKS = { count: 60, everyMs: SECOND, patienceMs: MINUTE };
/** Samples move to the files a minute after their windows last changed. */
const SETTLING_MS = 70 * SECOND;

const secondsSince = (start: number): number => (performance.now() - start) / SECOND;

export interface NewTag {
  rewrittenBytes: number;
  lastDaySeconds: number;
  completeSeconds: number;
  /** Once expiry and all other upkeep are done. */
  storeBytes: number;
  otherFileBytes: number;
}

/** Adds a tag with the query of an existing one, whose last day it must come to equal. */
export async function measureNewTag(site: Installation, month: Month, twin: string): Promise<NewTag> {
  const from = Math.ceil((month.end - DAY) / MINUTE) * MINUTE;
  const lastDay = async (tag: string): Promise<number> => {
    const page = await site.served.request<WindowsPage>(
      `${API}/windows?tag=${tag}&step=15m&samples=false&from=${from}`,
    );
    return sumOf(page.windows, ({ count }) => count);
  };
  const otherBytes = (): number =>
    sumOf([...site.files('_sides').values(), ...site.files('_samples').values()], (size) => size);
  const [before, storeBefore, otherBefore] = [site.files('_parts'), site.storeBytes(), otherBytes()];
  const written = new Map<string, number>();
  const started = performance.now();
  const id = await site.served.addTag(twin);
  let lastDaySeconds: number | undefined;
  const expected = await lastDay(twin);
  let counted = 0;
  await until(async () => {
    const isDone = (await site.served.request<unknown[]>('/api/backfills')).length === 0;
    const now = await lastDay(id);
    if (now !== counted) [counted, lastDaySeconds] = [now, secondsSince(started)];
    for (const [name, size] of site.files('_parts')) if (!before.has(name) && size > 0) written.set(name, size);
    await sleep(400);
    return isDone;
  });
  if (counted !== expected || !lastDaySeconds)
    throw new Error(`The new tag counted ${counted} posts in its last day, not ${expected}`);
  const completeSeconds = secondsSince(started);
  await site.restart();
  await sleep(SETTLING_MS);
  await site.untilIdle();
  await site.restart();
  return {
    ...{ rewrittenBytes: sumOf(written.values(), (size) => size), lastDaySeconds, completeSeconds },
    ...{ storeBytes: site.storeBytes() - storeBefore, otherFileBytes: otherBytes() - otherBefore },
  };
}

/** One pass that erases these posts, made due by dating their deletions back. */
export async function measureErasure(
  site: Installation,
  ids: readonly string[],
): Promise<{ seconds: number; cpu: number }> {
  await site.restart();
  await site.untilIdle();
  const [started, cpuBefore] = [performance.now(), site.cpuSeconds()];
  site.addDeletions(ids, Date.now() - DAY);
  await until(async () => {
    await sleep(400);
    return site.pendingDeletions() === 0;
  });
  return { seconds: secondsSince(started), cpu: site.cpuSeconds() - cpuBefore };
}

/** The 95th percentile, in seconds, of clicks on a quarter of an hour. One that is refused or unanswered counts as a minute. */
export async function measureDrillDown(site: Installation, month: Month, tags: readonly string[]): Promise<number> {
  const random = new Random(3);
  const closing = new AbortController();
  const { signal } = closing;
  const panels = [...EXPLORE, ...EXPLORE].map(async (path) => {
    for (; !signal.aborted; await sleep(10 * SECOND, signal)) {
      await site.served.request(`${API}/${path}`, { signal }).catch(() => undefined);
    }
  });
  const clicks: Array<Promise<number>> = [];
  while (clicks.length < CLICKS.count) {
    await sleep(CLICKS.everyMs);
    const from = month.start + random.below((month.end - month.start) / MINUTE - 15) * MINUTE;
    const path = `${API}/posts?tag=${random.pick(tags)}&from=${from}&to=${from + 15 * MINUTE}`;
    const started = performance.now();
    const click = site.served.request(path, { signal: AbortSignal.timeout(CLICKS.patienceMs) });
    clicks.push(
      click.then(
        () => secondsSince(started),
        () => CLICKS.patienceMs / SECOND,
      ),
    );
  }
  const seconds = await Promise.all(clicks);
  closing.abort();
  await Promise.all(panels);
  return quantile(seconds, 0.95);
}
