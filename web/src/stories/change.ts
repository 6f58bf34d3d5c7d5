import type { StoryList, WireStory } from '../../../core/wire/stories.ts';
import { formatCount, formatLength, formatScore, plural } from '../format.ts';

/** A story that accounts for less of a change does not explain it. */
const LEAST_SHARE = 0.05;
/** About the standard deviation of posts' scores. */
const SCORE_SPREAD = 0.5;
const STANDARD_ERRORS = 2;

/** Shares of a change that chance could have made would be shares of noise. */
export function isClearChange({ change, sampled }: StoryList): boolean {
  if (!change || change.value === null || change.before === null) return false;
  const { measure, value, before, sampledBefore } = change;
  const error =
    measure === 'volume'
      ? Math.sqrt(Math.max(value, before))
      : SCORE_SPREAD * Math.sqrt(1 / sampled + 1 / sampledBefore);
  return Math.abs(value - before) > STANDARD_ERRORS * error;
}

export function storiesBehindChange(list: StoryList): WireStory[] {
  return isClearChange(list) ? list.stories.filter(({ change }) => (change?.share ?? 0) >= LEAST_SHARE) : [];
}

export function directionOf({ change }: StoryList): string {
  return (change?.value ?? 0) > (change?.before ?? 0) ? 'rise' : 'fall';
}

/** `baseline` is the length of the period before. */
export function describeChange(list: StoryList, baseline: number): string {
  if (!list.change) return '';
  const { measure, value, before } = list.change;
  const period = `the ${formatLength(baseline).replace(/^1 /, '')} before`;
  if (value === null) return 'No post here is scored.';
  if (before === null) return `No post of ${period} is scored, so there is no sentiment to compare with.`;
  const figures =
    measure === 'volume'
      ? `${plural(value, 'post')}, against ${formatCount(before)} at the rate of ${period}.`
      : `Sentiment is ${formatScore(value)}, against ${formatScore(before)} in ${period}.`;
  if (!isClearChange(list)) return `${figures} That is no clear change.`;
  return storiesBehindChange(list).length > 0 ? figures : `${figures} No one story accounts for that.`;
}
