import type { ScannedPost } from '../ports/archive.ts';
import { type LanguageDetector, TagMatcher } from '../query/matcher.ts';
import type { Tag } from '../settings/settings.ts';
import { tokenize } from '../text/tokenize.ts';
import { Tokens } from '../text/tokens.ts';
import { type Matches, MatchesBuilder } from './matches.ts';

export interface MatchWatcher {
  onMatch(series: number, post: ScannedPost): void;
  /** Asked before each row. */
  shouldStop(row: number): boolean;
}

/** Runs the processor's own matcher over a segment's posts. `stoppedAt` is the first row that it did not do. */
export async function matchRows(
  batches: AsyncIterable<ScannedPost[]>,
  tags: readonly Tag[],
  detect: LanguageDetector,
  watcher?: MatchWatcher,
): Promise<{ matches: Matches; stoppedAt?: number }> {
  const matcher = new TagMatcher(tags, detect);
  const tokens = new Tokens();
  const found = new MatchesBuilder();
  for await (const posts of batches) {
    for (const post of posts) {
      if (watcher?.shouldStop(post.row)) return { matches: found.build(), stoppedAt: post.row };
      for (const index of matcher.match(post, tokenize(post.text, tokens))) {
        found.add(tags[index].series, post.row);
        watcher?.onMatch(tags[index].series, post);
      }
    }
  }
  return { matches: found.build() };
}
