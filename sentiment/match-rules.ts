import type { MatchRules } from '../core/archive/match-rows.ts';
import type { ScorerProvider } from '../core/ports/scorer.ts';
import type { Settings, Tag } from '../core/settings/settings.ts';
import { classifierTakes, detectedLangOf, scoreTokens, scoringLang } from './post-scoring.ts';

/**
 * For matching archived posts, and scoring them toward these tags as counting would today. A post that was archived
 * without a score gets none toward a tag. The model is loaded only if a tag needs it.
 */
export async function loadMatchRules(
  tags: readonly Tag[],
  scorers: ScorerProvider,
  { model, corrections }: Pick<Settings, 'model' | 'corrections'>,
): Promise<MatchRules> {
  const rules = { tags, detect: detectedLangOf };
  if (!tags.some(({ sentiment }) => sentiment === 'toward')) return rules;
  const scorer = await scorers(model, corrections);
  return {
    ...rules,
    scoreToward(post, tokens, targets) {
      const lang = scoringLang(post.lang, detectedLangOf(post, tokens));
      if (post.score === null || classifierTakes(scorer, tokens.text, lang)) return undefined;
      return scoreTokens(scorer, tokens, lang, targets)?.toward;
    },
  };
}
