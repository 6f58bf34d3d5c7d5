import type { Sentiment } from '../../core/ports/scorer.ts';
import { unitSize, type Weights } from './model-file.ts';
import { NO_ROW, type Reading } from './reading.ts';
import { addEmphasis, scoreOfLogits, sumScale } from './shape.ts';
import { FIRST_WORD_ROW } from './vocabulary.ts';

/** Context and evidence keep this many bits below the table's unit, so that rounding does not wear them down. */
export const FRACTION_BITS = 3;
const NOTHING = -1;
/** Names, numbers and punctuation alone score exactly zero. */
const WORDLESS_LOGITS = Float32Array.of(0, 2.1, 0);

/** A gated recurrence over the words' rows, pooled and fed to one hidden layer. It allocates nothing. */
export class Network {
  readonly #weights: Weights;
  readonly #logits = new Float32Array(3);
  /** For each channel: its context, the sum of its evidence, and its peak. */
  readonly #state: Int32Array;
  readonly #pooled: Float32Array;

  constructor(weights: Weights) {
    this.#weights = weights;
    this.#state = new Int32Array(3 * weights.channels);
    this.#pooled = new Float32Array(2 * weights.channels);
  }

  /** The likeliest class in the last call to `score`. */
  get label(): Sentiment {
    const logits = this.#logits;
    if (logits[1] >= logits[0] && logits[1] >= logits[2]) return 'neutral';
    return logits[2] > logits[0] ? 'positive' : 'negative';
  }

  /** Scores the items from `from` up to `to`, without those that start at the text offset `hidden`. */
  score({ rows, moods, exclamations, starts }: Reading, from: number, to: number, hidden = NOTHING): number {
    this.#state.fill(0);
    let words = 0;
    let highestRow = NO_ROW;
    let mood = 0;
    let marks = 0;
    for (let item = from; item < to; item++) {
      if (starts[item] === hidden) continue;
      mood += moods[item];
      marks += exclamations[item];
      const row = rows[item];
      if (row === NO_ROW) continue;
      this.#readWord(row);
      words++;
      if (row > highestRow) highestRow = row;
    }
    const logits = this.#logits;
    const hasWords = highestRow >= FIRST_WORD_ROW;
    if (hasWords) this.#setLogits(words);
    else logits.set(WORDLESS_LOGITS);
    if (hasWords || mood !== 0) addEmphasis(logits, 0, mood, marks);
    return scoreOfLogits(logits, 0);
  }

  #readWord(row: number): void {
    const { table, channels } = this.#weights;
    const state = this.#state;
    let cell = row * channels;
    for (let at = 0; at < state.length; at += 3) {
      const parts = table[cell++];
      const context = state[at];
      const raw = (((parts << 24) >> (24 - FRACTION_BITS)) + (Math.imul((parts << 16) >> 24, context) >> 7)) | 0;
      // Masks stand in for branches, which the processor could not predict here.
      const evidence = raw & ~(raw >> 31);
      const rise = (evidence - state[at + 2]) | 0;
      state[at] = (Math.imul(parts >> 24, context) >> 7) + (((parts << 8) >> 24) << FRACTION_BITS);
      state[at + 1] += evidence;
      state[at + 2] += rise & ~(rise >> 31);
    }
  }

  #setLogits(words: number): void {
    const { channels, head, biases } = this.#weights;
    const state = this.#state;
    const pooled = this.#pooled;
    const scale = sumScale(words);
    for (let channel = 0; channel < channels; channel++) {
      pooled[channel] = state[3 * channel + 1] * scale;
      pooled[channels + channel] = state[3 * channel + 2];
    }
    let [negative, neutral, positive] = biases;
    for (let unit = 0; unit < head.length; unit += unitSize(channels)) {
      let ofSums = 0;
      let ofPeaks = 0;
      for (let at = 0; at < channels; at++) {
        ofSums += pooled[at] * head[unit + at];
        ofPeaks += pooled[channels + at] * head[unit + channels + at];
      }
      const tail = unit + 2 * channels;
      const activation = Math.max(0, ofSums + ofPeaks + head[tail]);
      negative += activation * head[tail + 1];
      neutral += activation * head[tail + 2];
      positive += activation * head[tail + 3];
    }
    this.#logits[0] = negative;
    this.#logits[1] = neutral;
    this.#logits[2] = positive;
  }
}
