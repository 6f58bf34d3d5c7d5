import { SCORE_SCALE } from '../core/ports/scorer.ts';
import type { WireMix } from '../core/wire/trends.ts';
import type { StoryPost } from './story-post.ts';

/** With a window's arithmetic, so the order of the posts cannot change the last digit. */
export function mixOf(posts: readonly StoryPost[]): WireMix {
  const labels = { positive: 0, neutral: 0, negative: 0 };
  let [scored, sum] = [0, 0];
  for (const { score, sentiment } of posts) {
    if (score === null || sentiment === null) continue;
    scored++;
    sum += Math.round(score * SCORE_SCALE);
    labels[sentiment]++;
  }
  return { count: posts.length, scored, avgSentiment: scored > 0 ? sum / scored / SCORE_SCALE : null, ...labels };
}
