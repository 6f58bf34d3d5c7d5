import type { ScannedPost } from '../../../core/ports/archive.ts';
import type { Scorer, Target, Verdict } from '../../../core/ports/scorer.ts';
import { tokenize } from '../../../core/text/tokenize.ts';
import type { Tokens } from '../../../core/text/tokens.ts';
import { classifierTakes, detectedLangOf, scoreTokens, scoringLang } from '../../../sentiment/post-scoring.ts';

/** Scoring is slower than matching, and this many posts tell the share well enough. */
const MOST_COMPARED = 2000;

function knowsTargets(scorer: Scorer): boolean {
  const text = 'Tea is good';
  const { toward } = scorer.score(tokenize(text), 'en', [[{ start: 0, end: 3 }]]);
  return !classifierTakes(scorer, text, 'en') && toward?.[0] !== undefined;
}

/** Counts the matching posts whose label toward a tag is not that of the whole post. Both are the current model's. */
export class TowardComparison {
  readonly counts: { modelKnowsTargets: boolean; compared: number; targeted: number; different: number };
  readonly #scorer: Scorer;

  constructor(scorer: Scorer) {
    this.#scorer = scorer;
    this.counts = { modelKnowsTargets: knowsTargets(scorer), compared: 0, targeted: 0, different: 0 };
  }

  get isFull(): boolean {
    return this.counts.compared === MOST_COMPARED;
  }

  /** Gives both verdicts if their labels differ. */
  add(post: ScannedPost, tokens: Tokens, target: Target): { whole: Verdict; toward: Verdict } | undefined {
    this.counts.compared++;
    const lang = scoringLang(post.lang, detectedLangOf(post, tokens));
    if (classifierTakes(this.#scorer, tokens.text, lang)) return undefined;
    const verdict = scoreTokens(this.#scorer, tokens, lang, [target]);
    const toward = verdict?.toward?.[0];
    if (!verdict || !toward) return undefined;
    this.counts.targeted++;
    if (toward.label === verdict.label) return undefined;
    this.counts.different++;
    return {
      whole: { score: verdict.score, label: verdict.label },
      toward: { score: toward.score, label: toward.label },
    };
  }
}
