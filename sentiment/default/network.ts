import { readFileSync } from 'node:fs';
import { packageUrl } from '../../core/base/package-path.ts';
import type { Sentiment } from '../../core/ports/scorer.ts';
import { LANES, OUTPUTS, ROW_BYTES, type Weights } from './model-file.ts';
import { MAX_ITEMS, type Reading } from './reading.ts';
import { addEmphasis, scoreOfLogits, sumScale } from './shape.ts';
import { FIRST_WORD_ROW } from './vocabulary.ts';
import { instantiate } from './wasm.ts';

export const KERNEL_PATH = 'models/network.wasm';

/** See network.wat. */
interface Kernel {
  pool(words: number, wordsEnd: number, scale: number, pooled: number): void;
  hidden(inputs: number, units: number, unitsEnd: number, weights: number): void;
  output(units: number, logits: number, weights: number): void;
}

const NOTHING = -1;
const LARGEST_NEUTRAL_LEAD = 3.2;
/** Names, numbers and punctuation alone score exactly zero. */
const WORDLESS_LOGITS = Float32Array.of(0, 2.1, 0);

/** Where each array starts in the kernel's memory, after the table. Each layer's outputs follow its inputs. */
function layOut({ units, table, hidden, output }: Weights) {
  const hiddenWeights = table.byteLength;
  const outputWeights = hiddenWeights + hidden.byteLength;
  const pooled = outputWeights + output.byteLength;
  const activations = pooled + 2 * LANES * 4;
  const logits = activations + units * 4;
  const words = logits + OUTPUTS * 4;
  return { hiddenWeights, outputWeights, pooled, activations, logits, words, end: words + MAX_ITEMS * 4 };
}

/** A gated recurrence over the words' rows, pooled and fed to one hidden layer. It allocates nothing. */
export class Network {
  readonly #kernel: Kernel;
  readonly #at: Record<keyof ReturnType<typeof layOut>, number>;
  readonly #words: Int32Array;
  readonly #logits: Float32Array;

  constructor(weights: Weights) {
    const at = layOut(weights);
    const { exports, buffer } = instantiate<Kernel>(readFileSync(packageUrl(KERNEL_PATH)), at.end);
    const memory = new Uint8Array(buffer);
    memory.set(weights.table);
    memory.set(weights.hidden, at.hiddenWeights);
    memory.set(weights.output, at.outputWeights);
    this.#kernel = exports;
    this.#at = at;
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
  score(reading: Reading, from: number, to: number, hidden = NOTHING): number {
    const { rows, starts } = reading;
    const words = this.#words;
    let count = 0;
    let wordBits = 0;
    for (let item = from; item < to; item++) {
      if (hidden !== NOTHING && starts[item] === hidden) continue;
      // Without branches, which could not be predicted: only NO_ROW is negative, and the next row overwrites it.
      const row = rows[item];
      words[count] = row * ROW_BYTES;
      count += ~row >>> 31;
      wordBits |= FIRST_WORD_ROW - 1 - row;
    }
    const hasWords = wordBits < 0;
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
    return scoreOfLogits(this.#logits);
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
