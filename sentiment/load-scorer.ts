import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { TagpulseError } from '../core/base/errors.ts';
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

export interface ScorerProviderOptions {
  /** The name or file to use while no model is chosen in the settings. */
  fallback?: string;
  /** Holds `<id>.model` for each model that can be chosen. */
  modelsDir: string;
}

/** Keeps only the latest model and corrections, since a service scores with one choice at a time. */
export function createScorerProvider({ fallback, modelsDir }: ScorerProviderOptions): ScorerProvider {
  let loaded: { source: string | undefined; scorer: Scorer } | undefined;
  let corrected: { base: Scorer; key: string; scorer: Scorer } | undefined;

  function sourceOf(model: string | undefined): string | undefined {
    if (model === undefined) return fallback;
    if (BUILT_IN_MODELS.includes(model)) return model;
    if (!/^[\w-]+$/.test(model)) throw new TagpulseError('invalid_model', `"${model}" is not the id of a model.`);
    return join(modelsDir, `${model}.model`);
  }

  return async (model, corrections) => {
    const source = sourceOf(model);
    if (!loaded || loaded.source !== source) loaded = { source, scorer: await loadScorer(source) };
    const base = loaded.scorer;
    if (corrections.length === 0) return base;
    const key = JSON.stringify(corrections);
    if (corrected?.base !== base || corrected.key !== key) {
      corrected = { base, key, scorer: new CorrectedScorer(base, corrections) };
    }
    return corrected.scorer;
  };
}
