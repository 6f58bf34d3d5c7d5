import { computed } from '@preact/signals';
import { SECOND } from '../../../core/base/time.ts';
import type { Params } from '../api/client.ts';
import { type DrillDown, openPosts } from '../posts/drill-down.ts';
import { chosenTags } from '../state/catalog.ts';
import type { Resource } from '../state/resource.ts';
import { rangeParams, useRanged } from '../state/timeframe.ts';

/** Summaries take one tag or none. */
export const exploredTag = computed(() => (chosenTags.value.length === 1 ? chosenTags.value[0].id : undefined));

export function useSummary<T>(route: string, params?: Params): Resource<T> {
  const dependsOnTags = exploredTag.value !== undefined || route === '/trends/share';
  const options = { on: dependsOnTags ? ['settings'] : undefined, every: 10 * SECOND };
  return useRanged(route, { tag: exploredTag.value, ...params }, options);
}

export function openSummarised(filter: DrillDown): void {
  openPosts({ ...rangeParams(), tag: exploredTag.value, ...filter });
}
