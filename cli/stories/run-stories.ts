import { TagpulseError } from '../../core/base/errors.ts';
import { TagMatcher } from '../../core/query/matcher.ts';
import { hashOfText } from '../../core/text/copies.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import { Tokens } from '../../core/text/tokens.ts';
import type { FilePost } from '../../producer/files/read-posts.ts';
import { detectedLangOf, scorePosts } from '../../sentiment/post-scoring.ts';
import { findStories } from '../../stories/find-stories.ts';
import { print } from '../print.ts';
import { requireQuery } from '../query-option.ts';
import { type ReaderFlags, readFiles } from '../reader-options.ts';
import { type ScorerFlags, scorerOf } from '../scorer-of.ts';
import { storyTable } from './story-table.ts';

export interface StoriesFlags extends ReaderFlags, ScorerFlags {
  tag?: string;
  ignoreAccents?: boolean;
  format: 'table' | 'jsonl';
  limit?: number;
  assignments?: boolean;
}

const TABLE_STORIES = 20;
/** All the posts that are grouped are in memory at once. */
const MAX_POSTS = 500_000;

export async function runStories(files: string[], flags: StoriesFlags): Promise<void> {
  if (flags.tag !== undefined) requireQuery(flags.tag);
  await (flags.assignments ? printAssignments : printStories)(files, flags);
}

function matcherOf({ tag = '*', ignoreAccents }: StoriesFlags): (post: FilePost) => boolean {
  const matcher = new TagMatcher([{ query: tag, accents: ignoreAccents ? 'ignore' : 'exact' }], detectedLangOf);
  const tokens = new Tokens();
  return (post) => matcher.match(post, tokenize(post.text, tokens)).length > 0;
}

async function printStories(files: string[], flags: StoriesFlags): Promise<void> {
  const scorer = await scorerOf(flags);
  const matches = matcherOf(flags);
  let sample: FilePost[] = [];
  let [total, oneIn] = [0, 1];
  const isSampled = ({ id }: FilePost): boolean => hashOfText(id) % oneIn === 0;
  for await (const { posts } of readFiles(files, flags, { skipDuplicates: true })) {
    for (const post of posts.filter(matches)) {
      total++;
      if (!isSampled(post) || sample.push(post) <= MAX_POSTS) continue;
      oneIn *= 2;
      sample = sample.filter(isSampled);
    }
  }
  const scores = await scorePosts(
    scorer,
    sample.map((post) => ({ ...post, isMatched: true })),
  );
  const scored = sample.map((post, at) => {
    const { verdict } = scores[at];
    return { ...post, score: verdict?.score ?? null, sentiment: verdict?.label ?? null };
  });
  const limit = flags.limit ?? (flags.format === 'table' ? TABLE_STORIES : undefined);
  const { list } = findStories(scored, { total, tagQuery: flags.tag, limit });

  const read = oneIn > 1 ? `an even sample of ${list.sampled} of the ${total}` : total;
  const shown = list.stories.length < list.total ? ` The largest ${list.stories.length} follow.` : '';
  console.error(`Stories in ${read} posts: ${list.total}. Posts that fit none: ${list.unassigned}.${shown}`);
  if (flags.format === 'table') return print(storyTable(list.stories));
  const steps = { timelineStart: list.timeline?.start ?? null, timelineStepMs: list.timeline?.stepMs ?? null };
  for (const story of list.stories) await print(`${JSON.stringify({ ...story, ...steps })}\n`);
}

/** Scores play no part in the grouping, so no model is loaded. */
async function printAssignments(files: string[], flags: StoriesFlags): Promise<void> {
  const all: FilePost[] = [];
  for await (const { posts } of readFiles(files, flags, { skipDuplicates: true })) {
    for (const post of posts) all.push(post);
    if (all.length > MAX_POSTS)
      throw new TagpulseError('too_large', `--assignments takes up to ${MAX_POSTS} posts. Split the input.`);
  }
  const matching = all.filter(matcherOf(flags)).map((post) => ({ ...post, score: null, sentiment: null }));
  const storyOf = new Map<string, string>();
  for (const [story, ids] of findStories(matching, { tagQuery: flags.tag, limit: 0 }).members)
    for (const id of ids) storyOf.set(id, story);
  await print(all.map(({ id }) => `${JSON.stringify({ id, story: storyOf.get(id) ?? null })}\n`).join(''));
}
