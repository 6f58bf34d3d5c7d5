import { computed } from '@preact/signals';
import { SECOND } from '../../../core/base/time.ts';
import type { WireTag } from '../../../core/wire/tags.ts';
import type { Params } from '../api/client.ts';
import { type DrillDown, openPosts } from '../posts/drill-down.ts';
import { chosenTags, tags } from '../state/catalog.ts';
import type { Resource } from '../state/resource.ts';
import { rangeParams, useRanged } from '../state/timeframe.ts';

/** Summaries take one tag or none. */
export const exploredTag = computed(() => (chosenTags.value.length === 1 ? chosenTags.value[0].id : undefined));

/** Of all changes to the settings, only these alter a summary. */
const definitionOf = ({ id, query, accents, sentiment }: WireTag): string[] => [id, query, accents, sentiment];

export function useSummary<T>(route: string, params?: Params): Resource<T> {
  const concerned = route === '/trends/share' ? tags.value : tags.value.filter(({ id }) => id === exploredTag.value);
  const version = JSON.stringify(concerned.map(definitionOf));
  return useRanged(route, { tag: exploredTag.value, ...params }, { every: 10 * SECOND }, version);
}

export function openSummarised(filter: DrillDown): void {
  openPosts({ ...rangeParams(), tag: exploredTag.value, ...filter });
}
