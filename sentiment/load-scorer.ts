import { existsSync } from 'node:fs';
import { TagpulseError } from '../core/base/errors.ts';
import type { Files } from '../core/ports/files.ts';
import type { Scorer, ScorerProvider } from '../core/ports/scorer.ts';
import { CorrectedScorer } from './corrected-scorer.ts';

export const BUILT_IN_MODELS: readonly string[] = ['default', 'afinn'];

/** Loads `default`, `afinn` or a file that `train` wrote. */
export async function loadScorer(nameOrFile = 'default'): Promise<Scorer> {
  if (nameOrFile === 'default') return (await import('./default/default-scorer.ts')).loadDefaultScorer();
  if (nameOrFile === 'afinn') return new (await import('./afinn-scorer.ts')).AfinnScorer();
  if (!existsSync(nameOrFile)) {
    const choices = `${BUILT_IN_MODELS.join(', ')} or a file that "tagpulse train" wrote`;
    throw new TagpulseError('invalid_model', `There is no model "${nameOrFile}". Use ${choices}.`);
  }
  return (await import('./learn/trained-scorer.ts')).loadTrainedScorer(nameOrFile);
}

export function modelKey(id: string): string {
  if (!/^[\w-]+$/.test(id)) throw new TagpulseError('invalid_model', `"${id}" is not the id of a model.`);
  return `models/${id}.model`;
}

/** Loads a model that can be chosen: a built-in one, or one that the service trained. */
export async function loadChosenScorer(id: string, files: Pick<Files, 'hold'>): Promise<Scorer> {
  if (BUILT_IN_MODELS.includes(id)) return loadScorer(id);
  const held = await files.hold([modelKey(id)]);
  return loadScorer(held.paths[0]).finally(() => held.release());
}

export interface ScorerProviderOptions {
  /** The name or file to use while no model is chosen in the settings. */
  fallback?: string;
  files: Pick<Files, 'hold'>;
}

/** Keeps only the latest model and corrections, since a service scores with one choice at a time. */
export function createScorerProvider({ fallback, files }: ScorerProviderOptions): ScorerProvider {
  let loaded: { model: string | undefined; scorer: Scorer } | undefined;
  let corrected: { base: Scorer; key: string; scorer: Scorer } | undefined;

  return async (model, corrections) => {
    if (!loaded || loaded.model !== model) {
      loaded = { model, scorer: await (model === undefined ? loadScorer(fallback) : loadChosenScorer(model, files)) };
    }
    const base = loaded.scorer;
    if (corrections.length === 0) return base;
    const key = JSON.stringify(corrections);
    if (corrected?.base !== base || corrected.key !== key) {
      corrected = { base, key, scorer: new CorrectedScorer(base, corrections) };
    }
    return corrected.scorer;
  };
}
