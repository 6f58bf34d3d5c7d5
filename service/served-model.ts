import { SECOND } from '../core/base/time.ts';
import type { Logger } from '../core/ports/logger.ts';
import type { DocumentStore } from '../core/ports/store.ts';
import { isOnHub } from '../sentiment/hugging-face/model-name.ts';
import { tryClassifier } from '../sentiment/hugging-face/onnx-classifier.ts';
import type { Progress } from '../sentiment/learn/progress.ts';
import { namesClassifier } from '../sentiment/load-scorer.ts';
import { HubModels } from '../training/hub-models.ts';
import type { ServiceSettings } from './settings.ts';

const LOG_LINE_MS = 5 * SECOND;

/**
 * The name by which this process loads `serve --model`. A Hugging Face model is downloaded and tried first, so that
 * a bad one stops the start, and its name gains the commit that all processes use.
 */
export async function prepareServedModel(
  { model, roles }: ServiceSettings,
  store: DocumentStore,
  logger: Logger,
  signal: AbortSignal,
): Promise<string | undefined> {
  if (model === undefined || !namesClassifier(model) || roles.every((role) => role === 'producer')) return model;
  let last = { stage: '', at: 0 };
  const progress: Progress = (stage, done) => {
    if (stage === last.stage && Date.now() - last.at < LOG_LINE_MS) return;
    last = { stage, at: Date.now() };
    logger.info(`${stage}: ${Math.floor(done * 100)}%`);
  };
  if (isOnHub(model)) return new HubModels(store, signal).pin(model, { progress, signal });
  await tryClassifier(model, { signal });
  return model;
}
