import type { Scorer } from '../core/ports/scorer.ts';
import { CorrectedScorer } from '../sentiment/corrected-scorer.ts';
import { loadScorer } from '../sentiment/load-scorer.ts';
import { withDownloadBar } from './models/progress-bar.ts';

export interface ScorerFlags {
  model?: string;
  corrections?: string;
}

/** The scorer that `--model` and `--corrections` ask for. */
export async function scorerOf({ model, corrections: path }: ScorerFlags): Promise<Scorer> {
  const corrections = path === undefined ? [] : await (await import('./corrections-file.ts')).readCorrections(path);
  const scorer = await withDownloadBar((options) => loadScorer(model, options));
  return corrections.length > 0 ? new CorrectedScorer(scorer, corrections) : scorer;
}
