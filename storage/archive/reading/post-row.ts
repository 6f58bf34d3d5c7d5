import type { ArchivedPost } from '../../../core/ports/archive.ts';

/** A row of `postColumns`. */
export type PostRow = Record<string, unknown>;

export function toArchivedPost(row: PostRow): ArchivedPost {
  const post: PostRow = {};
  for (const field in row) {
    if (row[field] !== null || field === 'score' || field === 'sentiment') post[field] = row[field];
  }
  return post as unknown as ArchivedPost;
}
