import type { Scorer } from '../core/ports/scorer.ts';
import { tokenize } from '../core/text/tokenize.ts';
import type { ScoredText } from '../core/wire/scoring.ts';

export function explainText(scorer: Scorer, text: string): ScoredText {
  const tokens = tokenize(text);
  const { score, label } = scorer.score(tokens);
  const words = scorer
    .explain(tokens)
    .map(({ start, end, weight }) => ({ text: tokens.text.slice(start, end), start, end, weight }));
  return { score, label, model: scorer.name, text: tokens.text, words };
}
