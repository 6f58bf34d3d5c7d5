import type { ArchiveReader, Selection } from '../../core/ports/archive.ts';
import type { TellingWords } from '../../core/wire/trends.ts';
import type { Baseline } from '../change.ts';
import type { FoldedPost } from '../copy-groups.ts';
import type { FoundStories } from '../find-stories.ts';
import { JobWorker } from './job-worker.ts';
import { readSample } from './read-sample.ts';
import type { Jobs } from './thread.ts';

const SAMPLE_POSTS = 30_000;
/** Folding takes a fraction of the time, and a list that lacks posts is missed more. */
const FOLDED_POSTS = 100_000;

/** The selection's range against the period from `baselineFrom` to its start. Its segments must cover both. */
export interface Comparison {
  measure: Baseline['measure'];
  baselineFrom: number;
  from: number;
  to: number;
}

export interface StoryRequest {
  limit: number;
  comparison?: Comparison;
  /** The most posts to read of each period. */
  samplePosts?: number;
}

/** The query that chose the posts, as far as a tag can say it. */
function queryOf({ tags, filter }: Selection): string | undefined {
  const hashtag = /^#?([\p{L}\p{M}\p{N}_]{1,40})$/u.exec(filter.hashtag ?? '')?.[1];
  return tags.find(({ id }) => id === filter.tag)?.query ?? (hashtag && `#${hashtag}`);
}

export function during(selection: Selection, from?: number, to?: number): Selection {
  const segments = selection.segments.filter(
    ({ firstTime, lastTime }) => lastTime >= (from ?? -Infinity) && firstTime < (to ?? Infinity),
  );
  return { ...selection, segments, filter: { ...selection.filter, from, to } };
}

/** Reads archived posts, and works on them off the caller's thread. Each instance has a queue of its own. */
export class ArchiveStories {
  readonly #reader: ArchiveReader;
  readonly #worker = new JobWorker<Jobs>('dist/stories/archive/thread.js');

  constructor(reader: ArchiveReader) {
    this.#reader = reader;
  }

  find(selection: Selection, { limit, comparison, samplePosts = SAMPLE_POSTS }: StoryRequest): Promise<FoundStories> {
    return this.#worker.run('findStories', selection.signal, async () => {
      const options = { limit, tagQuery: queryOf(selection) };
      if (!comparison) {
        const { posts, total } = await readSample(this.#reader, selection, samplePosts);
        return [posts, { ...options, total }];
      }
      const { measure, baselineFrom, from, to } = comparison;
      const { posts, total } = await readSample(this.#reader, during(selection, from, to), samplePosts);
      const before = await readSample(this.#reader, during(selection, baselineFrom, from), samplePosts);
      const baseline = { ...before, measure, relativeLength: (from - baselineFrom) / (to - from) };
      return [posts, { ...options, total, baseline }];
    });
  }

  async fold(selection: Selection): Promise<{ folded: FoldedPost[]; posts: number; sampled: number }> {
    let read = { posts: 0, sampled: 0 };
    const folded = await this.#worker.run('foldPosts', selection.signal, async () => {
      const { posts, total } = await readSample(this.#reader, selection, FOLDED_POSTS);
      read = { posts: total, sampled: posts.length };
      return [posts];
    });
    return { folded, ...read };
  }

  async tellingWords(selection: Selection, limit: number): Promise<TellingWords> {
    let read = { posts: 0, sampled: 0 };
    const phrases = await this.#worker.run('tellingPhrases', selection.signal, async () => {
      const { posts, total } = await readSample(this.#reader, selection, SAMPLE_POSTS);
      read = { posts: total, sampled: posts.length };
      return [posts, limit, queryOf(selection)];
    });
    return { ...phrases, ...read };
  }
}
