import type { Scorer } from '../core/ports/scorer.ts';
import { TagMatcher } from '../core/query/matcher.ts';
import type { Settings, Tag } from '../core/settings/settings.ts';

/** The settings, made ready to count posts with. */
export interface CountingRules {
  scorer: Scorer;
  /** Its indexes are those of `tags`. */
  matcher: TagMatcher;
  tags: readonly Tag[];
  tagVersion: number;
}

export function toCountingRules(
  { tags, tagVersion }: Pick<Settings, 'tags' | 'tagVersion'>,
  scorer: Scorer,
): CountingRules {
  return { scorer, tags, tagVersion, matcher: new TagMatcher(tags) };
}
