import type { StoryList, WireStory } from '../core/wire/stories.ts';
import type { WireMix } from '../core/wire/trends.ts';
import { mixOf } from './mix.ts';
import type { PostSample, StoryPost } from './story-post.ts';

/** Smaller than any real change, and larger than the error of rounding. */
const NO_CHANGE = 1e-9;

export interface Baseline extends PostSample {
  measure: 'volume' | 'mood';
  /** The length of the period before over that of the range. */
  relativeLength: number;
}

export interface Change {
  whole: NonNullable<StoryList['change']>;
  /** A story's part, from its posts in each period. Undefined if nothing changed, or a period has no mood. */
  partOf(posts: readonly StoryPost[], postsBefore: readonly StoryPost[]): WireStory['change'];
}

/** The parts of all stories, and of the posts in none, add up to the whole change. */
export function measureChange(now: PostSample, baseline: Baseline): Change {
  const { measure, relativeLength } = baseline;
  const [allNow, allBefore] = [mixOf(now.posts), mixOf(baseline.posts)];
  const [value, before] =
    measure === 'volume' ? [now.total, baseline.total / relativeLength] : [allNow.avgSentiment, allBefore.avgSentiment];
  /** How far some posts pull their period's average from the old one. More bad posts count, and so do fewer good. */
  const pull = (part: WireMix, all: WireMix): number =>
    (part.scored * ((part.avgSentiment ?? 0) - (before ?? 0))) / all.scored;
  return {
    whole: { measure, value, before, postsBefore: baseline.total, sampledBefore: allBefore.count },
    partOf(posts, postsBefore) {
      if (value === null || before === null || Math.abs(value - before) < NO_CHANGE) return undefined;
      const [mix, mixBefore] = [mixOf(posts), mixOf(postsBefore)];
      const countBefore = (mixBefore.count * baseline.total) / (allBefore.count || 1) / relativeLength;
      const amount =
        measure === 'volume'
          ? (mix.count * now.total) / (allNow.count || 1) - countBefore
          : pull(mix, allNow) - pull(mixBefore, allBefore);
      return { countBefore, avgSentimentBefore: mixBefore.avgSentiment, amount, share: amount / (value - before) };
    },
  };
}
