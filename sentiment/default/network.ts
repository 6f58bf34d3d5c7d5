import { type Kernel, layOutWeights, startKernel } from './kernel.ts';
import { LANES, OUTPUTS, ROW_BYTES, type Weights } from './model-file.ts';
import { MAX_ITEMS, type Reading } from './reading.ts';
import { addEmphasis, sumScale } from './shape.ts';
import { FIRST_WORD_ROW } from './vocabulary.ts';

const NOTHING = -1;
const LARGEST_NEUTRAL_LEAD = 3.2;
/** Names, numbers and punctuation alone score exactly zero. */
const WORDLESS_LOGITS = Float32Array.of(0, 2.1, 0);

/** Where each array starts in the kernel's memory, after the table. Each layer's outputs follow its inputs. */
function layOut(weights: Weights) {
  const { hiddenWeights, outputWeights, pooled } = layOutWeights(weights);
  const activations = pooled + 2 * LANES * 4;
  const logits = activations + weights.units * 4;
  const words = logits + OUTPUTS * 4;
  return { hiddenWeights, outputWeights, pooled, activations, logits, words, end: words + MAX_ITEMS * 4 };
}

/** A gated recurrence over the words' rows, pooled and fed to one hidden layer. It allocates nothing. */
export class Network {
  readonly #kernel: Kernel;
  readonly #at: Record<keyof ReturnType<typeof layOut>, number>;
  readonly #words: Int32Array;
  readonly #logits: Float32Array;
  /** Whether the last run read more than names, numbers, faces and punctuation. */
  hasWords = false;

  constructor(weights: Weights) {
    const at = layOut(weights);
    const { kernel, buffer } = startKernel(weights, at.end);
    this.#kernel = kernel;
    this.#at = at;
    this.#words = new Int32Array(buffer, at.words, MAX_ITEMS);
    this.#logits = new Float32Array(buffer, at.logits, 3);
  }

  /**
   * The logits of the items from `from` up to `to`, without those that start at the text offset `hidden`. They are
   * negative, neutral and positive, and valid until the next run.
   */
  run(reading: Reading, from: number, to: number, hidden = NOTHING): Float32Array {
    const { rows, starts } = reading;
    const words = this.#words;
    let count = 0;
    let wordBits = 0;
    for (let item = from; item < to; item++) {
      if (hidden !== NOTHING && starts[item] === hidden) continue;
      // Without branches, which could not be predicted: the next row overwrites a negative one.
      const row = rows[item];
      words[count] = row * ROW_BYTES;
      count += ~row >>> 31;
      wordBits |= FIRST_WORD_ROW - 1 - row;
    }
    const hasWords = wordBits < 0;
    this.hasWords = hasWords;
    let mood = 0;
    let marks = 0;
    for (let at = 0; at < reading.emphases; at++) {
      const item = reading.emphasised[at];
      if (item < from || item >= to || starts[item] === hidden) continue;
      mood += reading.moods[at];
      marks += reading.exclamations[at];
    }
    if (hasWords) this.#setLogits(count);
    else this.#logits.set(WORDLESS_LOGITS);
    if (mood !== 0) this.#limitNeutralLead(mood > 0 ? 2 : 0);
    if (hasWords || mood !== 0) addEmphasis(this.#logits, mood, marks);
    return this.#logits;
  }

  /** However plain the words are, one strong face must be able to outweigh them. */
  #limitNeutralLead(label: number): void {
    this.#logits[label] = Math.max(this.#logits[label], this.#logits[1] - LARGEST_NEUTRAL_LEAD);
  }

  #setLogits(count: number): void {
    const { pool, hidden, output } = this.#kernel;
    const at = this.#at;
    pool(at.words, at.words + count * 4, sumScale(count), at.pooled);
    hidden(at.pooled, at.activations, at.logits, at.hiddenWeights);
    output(at.activations, at.logits, at.outputWeights);
  }
}
