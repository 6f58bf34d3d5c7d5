import { existsSync, statSync } from 'node:fs';
import { TagpulseError } from '../core/base/errors.ts';
import type { Files } from '../core/ports/files.ts';
import type { Scorer, ScorerProvider } from '../core/ports/scorer.ts';
import { CorrectedScorer } from './corrected-scorer.ts';
import type { LoadOptions } from './hugging-face/model-files.ts';
import { isOnHub, withoutSettings } from './hugging-face/model-name.ts';

export const BUILT_IN_MODELS: readonly string[] = ['default', 'afinn'];

/** Whether the name stands for a Hugging Face model, at the hub or in a folder. */
export function namesClassifier(name: string): boolean {
  if (BUILT_IN_MODELS.includes(name)) return false;
  return isOnHub(name) || Boolean(statSync(withoutSettings(name), { throwIfNoEntry: false })?.isDirectory());
}

async function withClassifier(name: string, loading: LoadOptions | 'on first use'): Promise<Scorer> {
  const classifier = await (await import('./hugging-face/onnx-classifier.ts')).openClassifier(name);
  if (loading !== 'on first use') await classifier.load(loading);
  const base = await loadScorer();
  return {
    name: base.name,
    covers: (lang) => base.covers(lang),
    score: (tokens, lang, targets) => base.score(tokens, lang, targets),
    explain: (tokens, lang, target) => base.explain(tokens, lang, target),
    classifier,
  };
}

/** Loads `default`, `afinn`, a file that `train` wrote, `hf:OWNER/NAME` or such a model's folder. */
export async function loadScorer(name = 'default', loading: LoadOptions | 'on first use' = {}): Promise<Scorer> {
  if (name === 'default') return (await import('./default/default-scorer.ts')).loadDefaultScorer();
  if (name === 'afinn') return new (await import('./afinn-scorer.ts')).AfinnScorer();
  if (namesClassifier(name)) return withClassifier(name, loading);
  if (!existsSync(name)) {
    const choices = `${BUILT_IN_MODELS.join(', ')} or a file that "tagpulse train" wrote`;
    const others = 'A Hugging Face model is hf:OWNER/NAME, or its folder.';
    throw new TagpulseError('invalid_model', `There is no model "${name}". Use ${choices}. ${others}`);
  }
  return (await import('./learn/trained-scorer.ts')).loadTrainedScorer(name);
}

export function modelKey(id: string): string {
  if (!/^[\w-]+$/.test(id)) throw new TagpulseError('invalid_model', `"${id}" is not the id of a model.`);
  return `models/${id}.model`;
}

/** Loads a model that can be chosen: a built-in one, one at the hub, or one that the service trained. */
export async function loadChosenScorer(id: string, files: Pick<Files, 'hold'>): Promise<Scorer> {
  if (BUILT_IN_MODELS.includes(id) || isOnHub(id)) return loadScorer(id, 'on first use');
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
  let loaded: { model: string | undefined; scorer: Promise<Scorer> } | undefined;
  let corrected: { base: Scorer; key: string; scorer: Scorer } | undefined;

  return async (model, corrections) => {
    if (!loaded || loaded.model !== model) {
      const scorer = model === undefined ? loadScorer(fallback, 'on first use') : loadChosenScorer(model, files);
      // Calls that overlap share one load, and so one copy of a classifier. A load that failed is tried again.
      loaded = { model, scorer };
      scorer.catch(() => {
        if (loaded?.scorer === scorer) loaded = undefined;
      });
    }
    const base = await loaded.scorer;
    if (corrections.length === 0) return base;
    const key = JSON.stringify(corrections);
    if (corrected?.base !== base || corrected.key !== key) {
      corrected = { base, key, scorer: new CorrectedScorer(base, corrections) };
    }
    return corrected.scorer;
  };
}
