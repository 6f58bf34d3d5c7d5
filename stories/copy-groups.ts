import { groupCopies } from '../core/text/copies.ts';
import { firstOf, type StoryPost } from './story-post.ts';

const MIN_BURST = 5;
const BURST_COPIES_PER_AUTHOR = 3;

/** Each group starts with its most repeated wording. */
export function copyGroupsOf(posts: readonly StoryPost[]): StoryPost[][] {
  return groupCopies(posts.map(({ text }) => text)).map((group) => group.map((index) => posts[index]));
}

export function countAuthors(posts: readonly StoryPost[]): number {
  const authors = new Set<string>();
  for (const { author } of posts) if (author !== undefined) authors.add(author.toLowerCase());
  return authors.size;
}

/** Whether a few authors posted these copies over and over, as opposed to many who each shared one. */
export function isCopyBurst(copies: readonly StoryPost[]): boolean {
  if (copies.length < MIN_BURST) return false;
  const signed = copies.filter(({ author }) => author !== undefined);
  return signed.length >= Math.max(MIN_BURST, BURST_COPIES_PER_AUTHOR * countAuthors(signed));
}

export interface FoldedPost {
  id: string;
  copies: number;
  copyBurst?: true;
}

/** The first post of each group of copies. Later arrivals do not displace it, so pages of them stay in step. */
export function foldPosts(posts: readonly StoryPost[]): FoldedPost[] {
  return copyGroupsOf(posts).map((group) => {
    const folded = { id: firstOf(group).id, copies: group.length };
    return isCopyBurst(group) ? { ...folded, copyBurst: true } : folded;
  });
}
