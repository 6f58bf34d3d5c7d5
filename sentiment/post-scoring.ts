import { untilAborted } from '../core/async/signals.ts';
import { messageOf, TagpulseError } from '../core/base/errors.ts';
import type { Classifier, Passage, PostVerdict, Scorer, Target, Verdict } from '../core/ports/scorer.ts';
import type { PostLanguages } from '../core/posts/post.ts';
import { baseLanguage } from '../core/text/language-codes.ts';
import { hasNothingToScore } from '../core/text/nothing-to-score.ts';
import { tokenize } from '../core/text/tokenize.ts';
import { Tokens } from '../core/text/tokens.ts';
import { languageOf } from './language/language-of.ts';

// The one rule for a post's language, model and verdict. `scorePosts` applies all of it; counting calls the parts,
// which allocate nothing of their own.

const ISO_CODE = /^[a-z]{2,3}$/;
const ownTokens = new Tokens();

export interface PostToScore extends PostLanguages {
  text: string;
  /** Whether it matches a tag. Only such posts go to a classifier. */
  isMatched: boolean;
  /** A classifier ignores them. */
  targets?: readonly Target[];
}

export interface PostScore {
  detectedLang: string | undefined;
  /** Undefined if no model covers its language, or there is nothing to score. */
  verdict: PostVerdict | undefined;
  model: string;
}

/**
 * The language that a post is written in, where `lang` does not say it: the post declares none, or it declares several
 * and the text is in a later one. An archived post keeps what was found, since its list of languages is not stored.
 */
export function detectedLangOf({ lang, langs, detectedLang }: PostLanguages, tokens: Tokens): string | undefined {
  if (detectedLang !== undefined) return detectedLang;
  const written = languageOf(tokens, lang, langs);
  if (lang !== undefined && written === baseLanguage(lang)) return undefined;
  // A list may hold anything, and there must be few enough codes for a batch to number them.
  return langs === undefined || ISO_CODE.test(written ?? '') ? written : undefined;
}

/** The base code to score in, or undefined if the language is unknown. */
export function scoringLang(declared: string | undefined, detected: string | undefined): string | undefined {
  return detected ?? (declared === undefined ? undefined : baseLanguage(declared));
}

/** A text whose language is unknown, such as a short one, is scored. */
export function canScore(model: Pick<Scorer, 'covers'>, text: string, lang: string | undefined): boolean {
  return (lang === undefined || model.covers(lang)) && !hasNothingToScore(text);
}

/** Whether such a post goes to the classifier if it matches a tag. */
export function classifierTakes({ classifier }: Scorer, text: string, lang: string | undefined): boolean {
  return classifier !== undefined && canScore(classifier, text, lang);
}

export function scoreTokens(
  scorer: Scorer,
  tokens: Tokens,
  lang: string | undefined,
  targets?: readonly Target[],
): PostVerdict | undefined {
  return canScore(scorer, tokens.text, lang) ? scorer.score(tokens, lang, targets) : undefined;
}

/**
 * A score for each post, in order. The scorer's classifier takes the matched posts in the languages that it covers,
 * and the scorer the rest. Throws the signal's reason as soon as that aborts.
 */
export async function scorePosts(
  scorer: Scorer,
  posts: readonly PostToScore[],
  signal?: AbortSignal,
): Promise<PostScore[]> {
  const { classifier } = scorer;
  const passages = new Map<number, Passage>();
  const scores = posts.map((post, index): PostScore => {
    const tokens = tokenize(post.text, ownTokens);
    const detectedLang = detectedLangOf(post, tokens);
    const lang = scoringLang(post.lang, detectedLang);
    if (!classifier || !post.isMatched || !classifierTakes(scorer, tokens.text, lang))
      return { detectedLang, verdict: scoreTokens(scorer, tokens, lang, post.targets), model: scorer.name };
    passages.set(index, { text: tokens.text, lang });
    return { detectedLang, verdict: undefined, model: classifier.name };
  });
  if (!classifier || passages.size === 0) return scores;
  const verdicts = await classify(classifier, [...passages.values()], signal);
  for (const [at, index] of [...passages.keys()].entries()) scores[index].verdict = verdicts[at];
  return scores;
}

async function classify(classifier: Classifier, passages: Passage[], signal?: AbortSignal): Promise<Verdict[]> {
  try {
    const verdicts = await untilAborted(classifier.classify(passages, signal), signal);
    if (verdicts.length === passages.length) return verdicts;
    throw new Error(`it gave ${verdicts.length} scores for ${passages.length} posts`);
  } catch (cause) {
    signal?.throwIfAborted();
    throw new TagpulseError('unavailable', `The model ${classifier.name} failed: ${messageOf(cause)}`, { cause });
  }
}
