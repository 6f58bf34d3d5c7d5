import type { Classifier, Contribution, Passage, Verdict } from '../../core/ports/scorer.ts';
import { baseLanguage } from '../../core/text/language-codes.ts';
import { hubFiles } from './hub-cache.ts';
import { InferenceProcess } from './inference-process.ts';
import { verdictOfLogits } from './labels.ts';
import { explainByLeavingOut } from './leave-out.ts';
import { folderFiles, type LoadOptions, type ModelFiles } from './model-files.ts';
import { isOnHub, parseModelName } from './model-name.ts';
import { type ModelPlan, planModel } from './model-plan.ts';
import { assertRuntime } from './runtime.ts';

/** What the model's process is given at once: about a second's work, after which other callers get their turn. */
const TURN = { texts: 32, characters: 4000 };
/** Two lengths in one batch, and the longest input. A model that fails on these would fail on some post. */
const TRIAL_TEXTS = ['a', 'a a a', 'a '.repeat(600)];

/** A Hugging Face text classifier in ONNX form. */
export class OnnxClassifier implements Classifier {
  readonly name: string;
  readonly #plan: ModelPlan;
  readonly #process: InferenceProcess;

  constructor(files: ModelFiles, plan: ModelPlan) {
    this.name = files.name;
    this.#plan = plan;
    this.#process = new InferenceProcess(files, plan);
  }

  covers(lang: string): boolean {
    const { languages } = this.#plan;
    if (languages.length === 0) return true;
    const base = baseLanguage(lang);
    return base === undefined || languages.includes(base);
  }

  /** Downloads and tries the model now, which the first call would otherwise do. */
  async load(options: LoadOptions): Promise<void> {
    await this.#process.logits(TRIAL_TEXTS, options.signal, options);
  }

  /** Frees the model's memory until it is used again. */
  unload(): void {
    this.#process.stop();
  }

  async classify(passages: readonly Passage[], signal?: AbortSignal): Promise<Verdict[]> {
    // Reposts share their text, and texts of like length need little padding.
    const texts = [...new Set(passages.map(({ text }) => text))].sort((a, b) => a.length - b.length);
    const verdicts = new Map<string, Verdict>();
    for (let next = 0; next < texts.length; ) {
      const turn = [texts[next++]];
      while (turn.length < TURN.texts && (turn.length + 1) * texts[next]?.length <= TURN.characters) {
        turn.push(texts[next++]);
      }
      const logits = await this.#process.logits(turn, signal);
      for (const [at, text] of turn.entries()) verdicts.set(text, verdictOfLogits(logits[at], this.#plan.sentiments));
    }
    return passages.map(({ text }) => verdicts.get(text) as Verdict);
  }

  explain({ text }: Passage, signal?: AbortSignal): Promise<Contribution[]> {
    return explainByLeavingOut(text, async (texts) => {
      const verdicts = await this.classify(
        texts.map((each) => ({ text: each })),
        signal,
      );
      return verdicts.map(({ score }) => score);
    });
  }
}

/** Checks what can be checked without the weights. */
export async function openClassifier(text: string, signal?: AbortSignal): Promise<OnnxClassifier> {
  const name = parseModelName(text);
  if (isOnHub(text)) assertRuntime();
  const files = await (isOnHub(text) ? hubFiles(name, signal) : folderFiles(name.source));
  return new OnnxClassifier(files, await planModel(files, name, signal));
}

/** Downloads a model and proves that it runs, without keeping it in memory. */
export async function tryClassifier(name: string, options: LoadOptions): Promise<void> {
  const classifier = await openClassifier(name, options.signal);
  await classifier.load(options).finally(() => classifier.unload());
}
