import { type ChildProcess, fork } from 'node:child_process';
import { TagpulseError } from '../../core/base/errors.ts';
import { packageUrl } from '../../core/base/package-path.ts';
import { MINUTE } from '../../core/base/time.ts';
import type { LoadOptions, ModelFiles } from './model-files.ts';
import { modelError } from './model-name.ts';
import type { ModelPlan } from './model-plan.ts';
import { assertRuntime } from './runtime.ts';

export interface InferenceRequest {
  folder: string;
  plan: ModelPlan;
  texts: string[];
}

export type InferenceReply = { logits: number[][] } | { error: string };

/** An unused process ends, which is also how a model that was replaced gives back its memory. */
const IDLE_MS = 5 * MINUTE;
const REPLY_MS = 10 * MINUTE;

/**
 * Runs a model in a child process, which starts when it is needed. ONNX Runtime's `run` returns a promise but blocks
 * its thread. A worker thread would solve that too, but there a model that crashes or exhausts the memory would take
 * the service with it.
 */
export class InferenceProcess {
  readonly #files: ModelFiles;
  readonly #plan: ModelPlan;
  #child: ChildProcess | undefined;
  #lastTurn: Promise<unknown> = Promise.resolve();
  #deadline: NodeJS.Timeout | undefined;

  constructor(files: ModelFiles, plan: ModelPlan) {
    this.#files = files;
    this.#plan = plan;
  }

  /** Calls take turns. `signal` only gives up the turn: other callers may be waiting for the same download. */
  logits(texts: string[], signal: AbortSignal | undefined, download: LoadOptions = {}): Promise<number[][]> {
    const turn = this.#lastTurn.then(async () => {
      signal?.throwIfAborted();
      return this.#ask(this.#child ?? (await this.#start(download)), texts);
    });
    this.#lastTurn = turn.catch(() => undefined);
    return turn;
  }

  stop(): void {
    clearTimeout(this.#deadline);
    this.#child?.kill('SIGKILL');
    this.#child = undefined;
  }

  async #start(options: LoadOptions): Promise<ChildProcess> {
    assertRuntime();
    const { graph, weights, tokenizer, tokenizerConfig = tokenizer } = this.#plan;
    await this.#files.fetch([tokenizer, tokenizerConfig, graph, ...weights], options);
    const child = fork(packageUrl('dist/sentiment/hugging-face/inference-main.js'), {
      execArgv: [],
      // The runtime would otherwise report its use to its maker.
      env: { ...process.env, ORT_DISABLE_TELEMETRY: '1' },
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    const forget = (): void => {
      if (this.#child === child) this.stop();
    };
    this.#child = child.on('exit', forget).on('error', forget);
    return child;
  }

  async #ask(child: ChildProcess, texts: string[]): Promise<number[][]> {
    const { name, folder } = this.#files;
    this.#expect(child, true);
    const reply = await new Promise<InferenceReply>((resolve, reject) => {
      const fail = (cause: unknown, signal?: string): void =>
        reject(new TagpulseError('unavailable', `The process that runs ${name} ended (${signal ?? cause}).`));
      child.once('exit', fail).once('error', fail);
      child.once('message', (message: InferenceReply) => {
        child.off('exit', fail).off('error', fail);
        resolve(message);
      });
      child.send({ folder, plan: this.#plan, texts } satisfies InferenceRequest);
    });
    this.#expect(child, false);
    if ('logits' in reply) return reply.logits;
    this.stop();
    throw modelError(`Cannot run ${name}: ${reply.error}`);
  }

  /** Only a reply that is awaited keeps this process alive. */
  #expect(child: ChildProcess, isBusy: boolean): void {
    for (const handle of [child, child.channel]) handle?.[isBusy ? 'ref' : 'unref']();
    clearTimeout(this.#deadline);
    this.#deadline = setTimeout(() => this.stop(), isBusy ? REPLY_MS : IDLE_MS).unref();
  }
}
