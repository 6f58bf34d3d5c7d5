import { readFileSync } from 'node:fs';
import { packageUrl } from '../../core/base/package-path.ts';
import type { Sentiment } from '../../core/ports/scorer.ts';
import { LANES, type Weights } from './model-file.ts';
import { MAX_ITEMS, NO_ROW, type Reading } from './reading.ts';
import { addEmphasis, PARTS, scoreOfLogits, sumScale } from './shape.ts';
import { FIRST_WORD_ROW } from './vocabulary.ts';
import { instantiate } from './wasm.ts';

export const KERNEL_PATH = 'models/network.wasm';

/** See network.wat. */
interface Kernel {
  pool(words: number, wordsEnd: number, rowSize: number, scale: number, pooled: number): void;
  layer(inputs: number, outputs: number, outputsEnd: number, weights: number, floor: number): void;
}

const NOTHING = -1;
const LARGEST_NEUTRAL_LEAD = 3.2;
/** Names, numbers and punctuation alone score exactly zero. */
const WORDLESS_LOGITS = Float32Array.of(0, 2.1, 0);

/** Where each array starts in the kernel's memory, after the table. Each layer's outputs follow its inputs. */
function layOut({ channels, units, table, hidden, output }: Weights) {
  const hiddenWeights = table.byteLength;
  const outputWeights = hiddenWeights + hidden.byteLength;
  const pooled = outputWeights + output.byteLength;
  const activations = pooled + 2 * channels * 4;
  const logits = activations + units * 4;
  const words = logits + LANES * 4;
  return { hiddenWeights, outputWeights, pooled, activations, logits, words, end: words + MAX_ITEMS * 4 };
}

/** A gated recurrence over the words' rows, pooled and fed to one hidden layer. It allocates nothing. */
export class Network {
  readonly #kernel: Kernel;
  readonly #at: Record<keyof ReturnType<typeof layOut>, number>;
  readonly #rowSize: number;
  readonly #words: Int32Array;
  readonly #logits: Float32Array;

  constructor(weights: Weights) {
    const at = layOut(weights);
    const { exports, buffer } = instantiate<Kernel>(readFileSync(packageUrl(KERNEL_PATH)), at.end);
    new Int8Array(buffer).set(weights.table);
    new Float32Array(buffer, at.hiddenWeights).set(weights.hidden);
    new Float32Array(buffer, at.outputWeights).set(weights.output);
    this.#kernel = exports;
    this.#at = at;
    this.#rowSize = weights.channels * PARTS;
    this.#words = new Int32Array(buffer, at.words, MAX_ITEMS);
    this.#logits = new Float32Array(buffer, at.logits, 3);
  }

  /** The likeliest class in the last call to `score`. */
  get label(): Sentiment {
    const logits = this.#logits;
    if (logits[1] >= logits[0] && logits[1] >= logits[2]) return 'neutral';
    return logits[2] > logits[0] ? 'positive' : 'negative';
  }

  /** Scores the items from `from` up to `to`, without those that start at the text offset `hidden`. */
  score({ rows, moods, exclamations, starts }: Reading, from: number, to: number, hidden = NOTHING): number {
    const words = this.#words;
    const rowSize = this.#rowSize;
    let count = 0;
    let hasWords = false;
    let mood = 0;
    let marks = 0;
    for (let item = from; item < to; item++) {
      if (starts[item] === hidden) continue;
      mood += moods[item];
      marks += exclamations[item];
      const row = rows[item];
      if (row !== NO_ROW) words[count++] = row * rowSize;
      hasWords ||= row >= FIRST_WORD_ROW;
    }
    if (hasWords) this.#setLogits(count);
    else this.#logits.set(WORDLESS_LOGITS);
    if (mood !== 0) this.#limitNeutralLead(mood > 0 ? 2 : 0);
    if (hasWords || mood !== 0) addEmphasis(this.#logits, 0, mood, marks);
    return scoreOfLogits(this.#logits, 0);
  }

  /** However plain the words are, one strong face must be able to outweigh them. */
  #limitNeutralLead(label: number): void {
    this.#logits[label] = Math.max(this.#logits[label], this.#logits[1] - LARGEST_NEUTRAL_LEAD);
  }

  #setLogits(count: number): void {
    const { pool, layer } = this.#kernel;
    const at = this.#at;
    pool(at.words, at.words + count * 4, this.#rowSize, sumScale(count), at.pooled);
    layer(at.pooled, at.activations, at.logits, at.hiddenWeights, 0);
    layer(at.activations, at.logits, at.words, at.outputWeights, Number.NEGATIVE_INFINITY);
  }
}
