import type { ScannedPost } from '../ports/archive.ts';
import type { PostVerdict, Target, Verdict } from '../ports/scorer.ts';
import { type LanguageDetector, TagMatcher } from '../query/matcher.ts';
import type { Tag } from '../settings/settings.ts';
import { tokenize } from '../text/tokenize.ts';
import { Tokens } from '../text/tokens.ts';
import { type Matches, MatchesBuilder } from './matches.ts';
import { encodeVerdict } from './verdict-code.ts';

export interface MatchRules {
  tags: readonly Tag[];
  detect: LanguageDetector;
  /** Without it, the post's score stands for every tag. */
  scoreToward?(post: ScannedPost, tokens: Tokens, targets: readonly Target[]): PostVerdict['toward'];
}

export interface MatchWatcher {
  /** `toward` is undefined where the post's score stands. */
  onMatch(series: number, post: ScannedPost, toward: Verdict | undefined): void;
  /** Asked before each row. */
  shouldStop(row: number): boolean;
}

/** Runs the processor's own matcher over a segment's posts. `stoppedAt` is the first row that it did not do. */
export async function matchRows(
  batches: AsyncIterable<ScannedPost[]>,
  { tags, detect, scoreToward }: MatchRules,
  watcher?: MatchWatcher,
): Promise<{ matches: Matches; stoppedAt?: number }> {
  const matcher = new TagMatcher(tags, detect);
  const tokens = new Tokens();
  const found = new MatchesBuilder();
  for await (const posts of batches) {
    for (const post of posts) {
      if (watcher?.shouldStop(post.row)) return { matches: found.build(), stoppedAt: post.row };
      const matches = matcher.match(post, tokenize(post.text, tokens));
      const targets = matcher.targetsOf(post, matches);
      const toward = targets && scoreToward?.(post, tokens, targets);
      for (let at = 0; at < matches.length; at++) {
        const { series } = tags[matches[at]];
        found.add(series, post.row, encodeVerdict(toward?.[at]));
        watcher?.onMatch(series, post, toward?.[at]);
      }
    }
  }
  return { matches: found.build() };
}
