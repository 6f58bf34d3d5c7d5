// Usage: node dist/bench/stories.js TOPIC_COLUMN FILE...
// Prints how well each file's stories agree with the topics in that column, and the CPU time of finding them.
import { basename } from 'node:path';
import { groupBy, sumOf } from '../core/base/lists.ts';
import { openInput } from '../producer/files/input.ts';
import { PostReader } from '../producer/files/read-posts.ts';
import { findStories } from '../stories/find-stories.ts';
import type { StoryPost } from '../stories/story-post.ts';

const ROUNDS = 5;

function entropy(labels: readonly string[]): number {
  const groups = groupBy(labels, (label) => label).values();
  return -sumOf(groups, ({ length }) => (length / labels.length) * Math.log(length / labels.length));
}

/** Normalised by the mean of the two entropies, as in scikit-learn. */
function nmi(a: readonly string[], b: readonly string[]): number {
  const apart = entropy(a) + entropy(b);
  return (2 * (apart - entropy(a.map((label, at) => `${label}\n${b[at]}`)))) / apart;
}

const [labelColumn, ...paths] = process.argv.slice(2);
if (paths.length === 0) {
  console.error('Usage: node dist/bench/stories.js TOPIC_COLUMN FILE...');
  process.exit(2);
}

for (const path of paths) {
  const posts: Array<StoryPost & { label?: string }> = [];
  for await (const batch of new PostReader({ labelColumn, skipDuplicates: true }).read(await openInput(path)))
    for (const post of batch.posts) posts.push({ ...post, score: null, sentiment: null });

  const times = Array.from({ length: ROUNDS }, () => {
    const started = process.cpuUsage();
    findStories(posts, { limit: 20 });
    const { user, system } = process.cpuUsage(started);
    return Math.round((user + system) / 1000);
  });
  const { list, members } = findStories(posts, { limit: 0 });
  const storyOf = new Map([...members].flatMap(([story, ids]) => ids.map((id) => [id, story] as const)));
  const topics = posts.map(({ label = '' }) => label);
  const agreement = (loose: (id: string) => string): string =>
    nmi(
      topics,
      posts.map(({ id }) => storyOf.get(id) ?? loose(id)),
    ).toFixed(3);
  console.log(
    `${basename(path)}: ${posts.length} posts, ${new Set(topics).size} topics, ${list.total} stories.`,
    `NMI ${agreement(() => '')} with the ${list.unassigned} posts of no story together, ${agreement((id) => id)} with each alone.`,
    `CPU ${times[0]} ms at first, median ${times.toSorted((a, b) => a - b)[ROUNDS >> 1]} ms.`,
  );
}
