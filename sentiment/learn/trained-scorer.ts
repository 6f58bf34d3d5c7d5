import { TagpulseError } from '../../core/errors.ts';
import type { Scorer } from '../../core/ports/scorer.ts';

export async function loadTrainedScorer(path: string): Promise<Scorer> {
  throw new TagpulseError('invalid_model', `${path} is not a Tagpulse model file.`);
}
