import type { Classifier, Contribution, Passage, Scorer } from '../core/ports/scorer.ts';
import { tokenize } from '../core/text/tokenize.ts';
import { Tokens } from '../core/text/tokens.ts';
import type { ScoredText } from '../core/wire/scoring.ts';
import { languageOf } from './language/language-of.ts';
import { canScore, scoreTokens } from './post-scoring.ts';
import { UNSCORED } from './verdict.ts';

const scratch = new Tokens();

export interface TextOptions {
  /** How many of the texts that a classifier scores are explained. Each takes it some thirty runs. */
  mostExplained: number;
  signal?: AbortSignal;
}

function wordsOf(text: string, contributions: Contribution[]): ScoredText['words'] {
  return contributions.map(({ start, end, weight }) => ({ text: text.slice(start, end), start, end, weight }));
}

/** By the scorer itself, not its classifier. `declared` is the text's language; without it, that is detected. */
export function explainText(scorer: Scorer, written: string, declared?: string, wantsWords = true): ScoredText {
  const tokens = tokenize(written, scratch);
  const { text } = tokens;
  const lang = languageOf(tokens, declared);
  const verdict = scoreTokens(scorer, tokens, lang);
  const { score, label } = verdict ?? UNSCORED;
  const words = verdict && wantsWords ? wordsOf(text, scorer.explain(tokens, lang)) : [];
  return { score, label, lang: lang ?? null, scored: verdict !== undefined, model: scorer.name, text, words };
}

/** A text in a language that the classifier does not cover is left unscored. */
export async function classifyTexts(
  classifier: Classifier,
  passages: readonly Passage[],
  { mostExplained, signal }: TextOptions,
): Promise<ScoredText[]> {
  const answers = passages.map((passage): ScoredText => {
    const tokens = tokenize(passage.text, scratch);
    const lang = languageOf(tokens, passage.lang);
    const scored = canScore(classifier, tokens.text, lang);
    return { ...UNSCORED, lang: lang ?? null, scored, model: classifier.name, text: tokens.text, words: [] };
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
export async function explainTexts(scorer: Scorer, passages: Passage[], options: TextOptions): Promise<ScoredText[]> {
  const classified = scorer.classifier ? await classifyTexts(scorer.classifier, passages, options) : [];
  return passages.map(({ text, lang }, at) =>
    classified[at]?.scored ? classified[at] : explainText(scorer, text, lang),
  );
}
