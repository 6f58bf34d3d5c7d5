import { computed, effect } from '@preact/signals';
import { SECOND } from '../../../core/base/time.ts';
import type { UnknownPeriod, WireCoverage } from '../../../core/wire/storage.ts';
import { get, streamPath } from '../api/client.ts';
import type { Span } from '../timeline/range.ts';
import { unknownWithin } from '../timeline/unknown.ts';
import { Resource } from './resource.ts';
import { stream } from './timeframe.ts';

export function fetchCoverage(name: string, signal: AbortSignal): Promise<WireCoverage> {
  return get(streamPath(name, '/coverage'), undefined, signal);
}

const existingName = computed(() => stream.value?.name);

/** What the archive and the counts of the stream on screen lack. Expiry and damage come without notice. */
export const coverage = computed(() => {
  const name = existingName.value;
  if (name === undefined) return undefined;
  return new Resource((signal) => fetchCoverage(name, signal), {
    on: ['settings', 'streams', 'backfills'],
    every: 15 * SECOND,
  });
});

export function startCoverage(): void {
  effect(() => coverage.value?.start());
}

function periodsOf(tagId: string | undefined): UnknownPeriod[] {
  return coverage.value?.data.value?.tags.find((each) => each.tagId === tagId)?.unknown ?? [];
}

/** Whether a tag's windows are whole for the span. What befalls the archive after counting leaves them so. */
export function isCountedInFull(span: Span, tagId: string): boolean {
  return unknownWithin(periodsOf(tagId), span).length === 0;
}

/** Whether the archive can answer in full for the span: about one tag, or else about all posts. */
export function isArchivedInFull(span: Span, tagId: string | undefined): boolean {
  const { damaged = [] } = coverage.value?.data.value ?? {};
  const periods: UnknownPeriod[] = [
    ...periodsOf(tagId),
    // A file's last post is at `to`, whereas a period ends before it.
    ...damaged.map(({ from, to }) => ({
      from,
      to: new Date(Date.parse(to) + 1).toISOString(),
      reason: 'damaged' as const,
    })),
  ];
  return unknownWithin(periods, span).length === 0 && archiveStartAfter(span.from) === undefined;
}

/** If the span reaches back to posts that may have left the archive: the time from which none has. */
export function archiveStartAfter(from = -Infinity): number | undefined {
  const start = Date.parse(coverage.value?.data.value?.archivedFrom ?? '');
  return from < start ? start : undefined;
}
