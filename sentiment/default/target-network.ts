import { type Kernel, layOutWeights, startKernel } from './kernel.ts';
import { OUTPUTS } from './model-file.ts';
import { HIDDEN_INPUTS, type TargetWeights } from './target-file.ts';
import { MAX_VIEW, type TargetView } from './target-view.ts';

/** A class that trails by more than this is as good as impossible, and must not outweigh the words. */
const LARGEST_LAG = 6;
/** Makes a lag a 16-bit number. */
const LAG_SCALE = 4096;

/** Where each array starts in the kernel's memory, after the table. Each layer's outputs follow its inputs. */
function layOut(weights: TargetWeights) {
  const { hiddenWeights, outputWeights, pooled } = layOutWeights(weights);
  const activations = pooled + HIDDEN_INPUTS * 2;
  const activationsEnd = activations + weights.units * 4;
  const logits = activationsEnd + 3 * 4;
  const words = logits + OUTPUTS * 4;
  return {
    hiddenWeights,
    outputWeights,
    pooled,
    activations,
    activationsEnd,
    logits,
    words,
    end: words + MAX_VIEW * 4,
  };
}

/** Recurrences that run both ways over a view, and one hidden layer that weighs them against the post's logits. */
export class TargetNetwork {
  readonly #kernel: Kernel;
  readonly #at: Record<keyof ReturnType<typeof layOut>, number>;
  readonly #addresses: Int32Array;
  readonly #words: Int32Array;
  readonly #postForHidden: Int16Array;
  readonly #postForOutput: Float32Array;
  readonly #logits: Float32Array;

  constructor(weights: TargetWeights) {
    const at = layOut(weights);
    const { kernel, buffer } = startKernel(weights, at.end);
    this.#kernel = kernel;
    this.#at = at;
    // A copy, so that the file's bytes can be freed.
    this.#addresses = weights.addresses.slice();
    this.#words = new Int32Array(buffer, at.words, MAX_VIEW);
    this.#postForHidden = new Int16Array(buffer, at.activations - OUTPUTS * 2, 3);
    this.#postForOutput = new Float32Array(buffer, at.activationsEnd, 3);
    this.#logits = new Float32Array(buffer, at.logits, 3);
  }

  /** The result is valid until the next call. */
  logits({ rows, count, first }: TargetView, post: Float32Array): Float32Array {
    const { toward, output } = this.#kernel;
    const at = this.#at;
    const words = this.#words;
    const addresses = this.#addresses;
    for (let index = 0; index < count; index++) words[index] = addresses[rows[index]];
    const lead = Math.max(post[0], post[1], post[2]);
    for (let label = 0; label < 3; label++) {
      const lag = Math.max(post[label] - lead, -LARGEST_LAG);
      this.#postForHidden[label] = lag * LAG_SCALE;
      this.#postForOutput[label] = lag;
    }
    toward(
      at.words,
      at.words + count * 4,
      at.words + first * 4,
      at.pooled,
      at.activations,
      at.activationsEnd,
      at.hiddenWeights,
    );
    output(at.activations, at.logits, at.outputWeights);
    return this.#logits;
  }
}
