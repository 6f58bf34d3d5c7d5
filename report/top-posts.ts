import { isCopyBurst } from '../stories/copy-groups.ts';
import { byAge, firstOf, type StoryPost } from '../stories/story-post.ts';
import type { TopPost } from './model.ts';

type Candidate = Omit<TopPost, 'rankedBy'>;

/** A post qualifies for a ranking if its key is above 0. */
const RANKINGS: Array<[TopPost['rankedBy'], places: number, keyOf: (post: Candidate) => number]> = [
  ['reach', 2, ({ reach = 0 }) => reach],
  ['copies', 2, ({ copies }) => copies - 1],
  ['negative', 1, ({ sentiment, score }) => (sentiment === 'negative' ? -(score ?? 0) : 0)],
  ['positive', 1, ({ sentiment, score }) => (sentiment === 'positive' ? (score ?? 0) : 0)],
];

/** A group of copies is listed once at most. `reaches` is by id. */
export function topPostsOf(copyGroups: readonly StoryPost[][], reaches: ReadonlyMap<string, number>): TopPost[] {
  const reachOf = ({ id }: StoryPost): number => reaches.get(id) ?? 0;
  const candidates = new Set(
    copyGroups
      .map((group): Candidate => {
        const post = group.reduce((best, each) => (reachOf(each) > reachOf(best) ? each : best), firstOf(group));
        return { ...post, copies: group.length, copyBurst: isCopyBurst(group), reach: reaches.get(post.id) };
      })
      .filter(({ text }) => text.trim() !== ''),
  );
  return RANKINGS.flatMap(([rankedBy, places, keyOf]) => {
    const ranked = [...candidates].filter((post) => keyOf(post) > 0).sort((a, b) => keyOf(b) - keyOf(a) || byAge(a, b));
    const best = ranked.slice(0, places);
    for (const post of best) candidates.delete(post);
    return best.map((post) => ({ ...post, rankedBy }));
  });
}
