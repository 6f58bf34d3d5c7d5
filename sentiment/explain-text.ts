import type { Scorer } from '../core/ports/scorer.ts';
import { hasNothingToScore } from '../core/text/nothing-to-score.ts';
import { tokenize } from '../core/text/tokenize.ts';
import type { ScoredText } from '../core/wire/scoring.ts';
import { UNSCORED } from './verdict.ts';

export function explainText(scorer: Scorer, text: string): ScoredText {
  const tokens = tokenize(text);
  if (hasNothingToScore(text)) return { ...UNSCORED, model: scorer.name, text: tokens.text, words: [] };
  const { score, label } = scorer.score(tokens);
  const words = scorer
    .explain(tokens)
    .map(({ start, end, weight }) => ({ text: tokens.text.slice(start, end), start, end, weight }));
  return { score, label, model: scorer.name, text: tokens.text, words };
}
