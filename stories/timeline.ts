import { DAY } from '../core/base/time.ts';
import { ROUND_STEPS_MS } from '../core/windows/steps.ts';
import type { StoryPost } from './story-post.ts';

const MAX_STEPS = 32;

/** The steps that the stories of one list share, so that their small charts can be compared. */
export interface Timeline {
  start: number;
  stepMs: number;
  steps: number;
}

/** From the first post to the last. Undefined if none has a time. */
export function timelineOf(posts: readonly StoryPost[]): Timeline | undefined {
  let [first, last] = [Infinity, -Infinity];
  for (const { time } of posts) {
    first = Math.min(first, time ?? first);
    last = Math.max(last, time ?? last);
  }
  if (first > last) return undefined;
  const least = (last - first) / (MAX_STEPS - 1);
  const stepMs = ROUND_STEPS_MS.find((step) => step >= least) ?? Math.ceil(least / DAY) * DAY;
  const start = Math.floor(first / stepMs) * stepMs;
  return { start, stepMs, steps: Math.floor((last - start) / stepMs) + 1 };
}

export function countByStep(posts: readonly StoryPost[], { start, stepMs, steps }: Timeline): number[] {
  const counts = new Array<number>(steps).fill(0);
  for (const { time } of posts) if (time !== null) counts[Math.floor((time - start) / stepMs)]++;
  return counts;
}
