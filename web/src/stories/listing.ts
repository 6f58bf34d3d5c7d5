import type { StoryList, WireStory } from '../../../core/wire/stories.ts';
import type { Params } from '../api/client.ts';

export type Measure = NonNullable<StoryList['change']>['measure'];

/** A list with its filters and ranking, which the service needs again to find a story's posts. */
export interface Listing {
  list: StoryList;
  params: Params;
}

export interface ListedStory extends Listing {
  story: WireStory;
}

export function isSampled({ posts, sampled }: Pick<StoryList, 'posts' | 'sampled'>): boolean {
  return sampled < posts;
}
