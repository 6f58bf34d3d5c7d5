import type { Classifier, Contribution, Passage, Scorer, Target } from '../core/ports/scorer.ts';
import { tokenize } from '../core/text/tokenize.ts';
import { Tokens } from '../core/text/tokens.ts';
import type { ScoredText } from '../core/wire/scoring.ts';
import { languageOf } from './language/language-of.ts';
import { canScore, scoreTokens } from './post-scoring.ts';
import type { TargetFinder } from './targets/term-targets.ts';
import { UNSCORED } from './verdict.ts';

const scratch = new Tokens();

export interface TextToScore extends Passage {
  /** Asks for the score toward what this finds. */
  findTarget?: TargetFinder;
}

export interface TextOptions {
  /** How many of the texts that a classifier scores are explained. Each takes it some thirty runs. */
  mostExplained: number;
  signal?: AbortSignal;
}

function wordsOf(text: string, contributions: Contribution[]): ScoredText['words'] {
  return contributions.map(({ start, end, weight }) => ({ text: text.slice(start, end), start, end, weight }));
}

function aboutTarget(text: string, target: Target, scoreOf: ScoredText['scoreOf']): Partial<ScoredText> {
  return { scoreOf, target: target.map(({ start, end }) => ({ text: text.slice(start, end), start, end })) };
}

/** By the scorer itself, not its classifier. `declared` is the text's language; without it, that is detected. */
export function explainText(
  scorer: Scorer,
  written: string,
  declared?: string,
  wantsWords = true,
  findTarget?: TargetFinder,
): ScoredText {
  const tokens = tokenize(written, scratch);
  const { text } = tokens;
  const lang = languageOf(tokens, declared);
  const target = findTarget?.(tokens, lang);
  const verdict = scoreTokens(scorer, tokens, lang, target && [target]);
  const toward = verdict?.toward?.[0];
  const { score, label } = toward ?? verdict ?? UNSCORED;
  const words = verdict && wantsWords ? wordsOf(text, scorer.explain(tokens, lang, toward && target)) : [];
  const answer = { score, label, lang: lang ?? null, scored: verdict !== undefined, model: scorer.name, text, words };
  return target ? { ...answer, ...aboutTarget(text, target, toward ? 'target' : 'post') } : answer;
}

/** A text in a language that the classifier does not cover is left unscored. A target is found, but moves no score. */
export async function classifyTexts(
  classifier: Classifier,
  passages: readonly TextToScore[],
  { mostExplained, signal }: TextOptions,
): Promise<ScoredText[]> {
  const answers = passages.map((passage): ScoredText => {
    const tokens = tokenize(passage.text, scratch);
    const lang = languageOf(tokens, passage.lang);
    const scored = canScore(classifier, tokens.text, lang);
    const about = passage.findTarget && aboutTarget(tokens.text, passage.findTarget(tokens, lang), 'post');
    return { ...UNSCORED, lang: lang ?? null, scored, model: classifier.name, text: tokens.text, words: [], ...about };
  });
  const scored = answers.filter((answer) => answer.scored);
  const read = scored.map(({ text, lang }) => ({ text, lang: lang ?? undefined }));
  const verdicts = await classifier.classify(read, signal);
  for (const [at, answer] of scored.entries()) {
    Object.assign(answer, verdicts[at]);
    if (at < mostExplained) answer.words = wordsOf(answer.text, await classifier.explain(read[at], signal));
    else answer.wordsOmitted = true;
  }
  return answers;
}

/** As the service scores a post that matches a tag: by the classifier if one covers it, else by the scorer. */
export async function explainTexts(
  scorer: Scorer,
  passages: TextToScore[],
  options: TextOptions,
): Promise<ScoredText[]> {
  const classified = scorer.classifier ? await classifyTexts(scorer.classifier, passages, options) : [];
  return passages.map(({ text, lang, findTarget }, at) =>
    classified[at]?.scored ? classified[at] : explainText(scorer, text, lang, true, findTarget),
  );
}
