import type { Scorer } from '../core/ports/scorer.ts';
import type { Post } from '../core/posts/post.ts';
import { hasNothingToScore } from '../core/text/nothing-to-score.ts';
import { tokenize } from '../core/text/tokenize.ts';
import { Tokens } from '../core/text/tokens.ts';
import type { Unscored } from '../core/wire/unscored.ts';
import { canScore, classifierTakes, detectedLangOf, scoringLang } from './post-scoring.ts';

/** A file's column may hold anything. Further languages count in the total only. */
const MOST_LANGUAGES = 200;

export type SurveyedPost = Pick<Post, 'text' | 'lang' | 'langs'>;

/** Counts the posts that get no score, by their reason. */
export class UnscoredTally {
  readonly #counts = { posts: 0, unscored: 0, nothingToScore: 0 };
  readonly #languages = new Map<string, number>();

  add(text: string, lang: string | undefined, isScored: boolean): void {
    this.#counts.posts++;
    if (isScored) return;
    this.#counts.unscored++;
    if (lang === undefined || hasNothingToScore(text)) this.#counts.nothingToScore++;
    else if (this.#languages.has(lang) || this.#languages.size < MOST_LANGUAGES)
      this.#languages.set(lang, (this.#languages.get(lang) ?? 0) + 1);
  }

  result(): Unscored {
    const languages = [...this.#languages].map(([lang, count]) => ({ lang, count }));
    return { ...this.#counts, languages: languages.sort((a, b) => b.count - a.count || (a.lang < b.lang ? -1 : 1)) };
  }
}

/** Which of these posts would get no score if they matched a tag. It runs no model. */
export function surveyUnscored(scorer: Scorer, posts: readonly SurveyedPost[]): Unscored {
  const tally = new UnscoredTally();
  const tokens = new Tokens();
  for (const post of posts) {
    const lang = scoringLang(post.lang, detectedLangOf(post, tokenize(post.text, tokens)));
    tally.add(post.text, lang, canScore(scorer, post.text, lang) || classifierTakes(scorer, post.text, lang));
  }
  return tally.result();
}
