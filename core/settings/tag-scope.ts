import type { Settings, Tag } from './settings.ts';

export function countsIn({ streams }: Pick<Tag, 'streams'>, stream: string): boolean {
  return streams === null || streams.includes(stream);
}

export function seriesIn(tag: Tag, stream: string): number {
  return tag.keptSeries?.find(([name]) => name === stream)?.[1] ?? tag.series;
}

/** The tags that count in the stream, each with the series that it has there. */
export function tagsIn(tags: readonly Tag[], stream: string): Tag[] {
  return tags.filter((tag) => countsIn(tag, stream)).map((tag) => ({ ...tag, series: seriesIn(tag, stream) }));
}

/** A removed tag is counted on until it can no longer be restored, so that it comes back whole. */
export function countedTags({ tags, removedTags }: Pick<Settings, 'tags' | 'removedTags'>): Tag[] {
  return [...tags, ...removedTags];
}
