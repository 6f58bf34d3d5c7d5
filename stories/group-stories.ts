import { groupBy, sumOf } from '../core/base/lists.ts';
import { clusterRows, homesOf } from './cluster.ts';
import { copyGroupsOf, isCopyBurst } from './copy-groups.ts';
import { Corpus } from './corpus.ts';
import type { StoryPost } from './story-post.ts';
import { type Rows, termVectors } from './vectors.ts';

const MIN_POSTS = 3;

/** Posts sorted into stories. A text's number is its place in `copies`, in the corpus and in the vectors. */
export interface Grouping {
  copies: StoryPost[][];
  corpus: Corpus;
  vectors: Rows;
  /** The texts of each story. */
  stories: number[][];
}

/** Copies count once here, so that a viral post cannot draw everything else to itself. `earlier` is some of the posts. */
export function groupStories(
  posts: readonly StoryPost[],
  tagQuery: string | undefined,
  earlier: ReadonlySet<StoryPost>,
): Grouping {
  const copies = copyGroupsOf(posts);
  const texts = copies.map((group) => group[0].text);
  const corpus = new Corpus(texts, tagQuery);
  const earlierTexts =
    earlier.size > 0 ? [...copies.keys()].filter((text) => copies[text].some((post) => earlier.has(post))) : [];
  const vectors = termVectors(corpus, earlierTexts);
  const clusters = clusterRows(vectors);
  const homes = homesOf(vectors, clusters);
  for (let text = 0; text < copies.length; text++) {
    const hasTerms = vectors.offsets[text + 1] > vectors.offsets[text];
    if (homes[text] < 0 && hasTerms && copies[text].length >= MIN_POSTS) clusters.push([text]);
  }
  // A burst of copies is a story of its own, or it would pass for part of the conversation whose words it borrows.
  const stories = clusters
    .flatMap((cluster) => [...groupBy(cluster, (text) => isCopyBurst(copies[text])).values()])
    .filter((texts) => sumOf(texts, (text) => copies[text].length) >= MIN_POSTS);
  return { copies, corpus, vectors, stories };
}
