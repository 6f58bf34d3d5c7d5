import { addEmphasis } from '../../sentiment/default/shape.ts';
import { Row } from '../../sentiment/default/vocabulary.ts';
import { DenseLayer } from './dense-layer.ts';
import { Dialect, type Example, MAX_EXAMPLE_WORDS } from './examples.ts';
import type { Matrices } from './matrices.ts';
import type { Random } from './random.ts';
import { Recurrence } from './recurrence.ts';
import { WordEncoder, type WordNoise } from './word-encoder.ts';
import { FEATURES } from './word-features.ts';

export const MAX_BATCH = 256;
export const MAX_BATCH_WORDS = MAX_BATCH * MAX_EXAMPLE_WORDS;
/** Four outputs for each dialect, three of them used. The first four are the shipped ones. */
export const OUTPUTS = 16;

export interface LearnerShape {
  wordUnits: number;
  channels: number;
  textUnits: number;
}

export interface Noise extends WordNoise {
  /** The chance that a word is read as unknown. */
  hideWord: number;
}

/** The network while it is trained: word encoder, recurrence, a hidden layer and the outputs. */
export class Learner {
  readonly shape: LearnerShape;
  readonly encoder: WordEncoder;
  readonly hidden: DenseLayer;
  readonly output: DenseLayer;
  readonly #random: Random;
  readonly #recurrence: Recurrence;
  readonly #pooled: Float32Array;
  readonly #outputDelta: Float32Array;
  readonly #tableDelta: Float32Array;
  readonly #logits = new Float32Array(MAX_BATCH * 3);
  /** A batch encodes each distinct word once, into a slot. */
  readonly #slotOfRow: Int32Array;
  readonly #rowOfSlot = new Int32Array(MAX_BATCH_WORDS);
  readonly #slots = new Int32Array(MAX_BATCH_WORDS);
  readonly #starts = new Int32Array(MAX_BATCH + 1);
  #rows: Int32Array = new Int32Array(0);

  constructor(matrices: Matrices, features: Float32Array, shape: LearnerShape, random: Random) {
    const { channels, textUnits } = shape;
    const layer = (inputs: number, outputs: number, rectified: boolean): DenseLayer =>
      new DenseLayer(matrices, { inputs, outputs, maxRows: MAX_BATCH, rectified, learnedInputs: inputs }, random);
    this.shape = shape;
    this.encoder = new WordEncoder(matrices, features, { ...shape, maxRows: MAX_BATCH_WORDS }, random);
    this.hidden = layer(2 * channels, textUnits, true);
    this.output = layer(textUnits, OUTPUTS, false);
    this.hidden.weights.set(this.hidden.weights.map((weight) => weight * 0.3));
    this.hidden.biases.fill(0.5);
    this.output.weights.set(this.output.weights.map((weight) => weight * 0.3));
    this.#random = random;
    this.#recurrence = new Recurrence(channels, MAX_BATCH_WORDS);
    this.#pooled = matrices.allocate(MAX_BATCH, 2 * channels);
    this.#outputDelta = matrices.allocate(MAX_BATCH, OUTPUTS);
    this.#tableDelta = matrices.allocate(MAX_BATCH_WORDS, this.encoder.layers[1].shape.outputs);
    this.#slotOfRow = new Int32Array(features.length / FEATURES).fill(-1);
  }

  get layers(): DenseLayer[] {
    return [...this.encoder.layers, this.hidden, this.output];
  }

  /** Three logits for each example, valid until the next call. */
  forward(batch: readonly Example[], noise?: Noise): Float32Array {
    this.#assignSlots(batch, noise?.hideWord ?? 0);
    const table = this.encoder.forward(this.#rows, noise);
    const starts = this.#starts;
    for (let index = 0; index < batch.length; index++) {
      this.#recurrence.forward(table, this.#slots, starts[index], starts[index + 1], this.#part(this.#pooled, index));
    }
    const outputs = this.output.forward(this.hidden.forward(this.#pooled, batch.length), batch.length);
    const logits = this.#logits;
    batch.forEach(({ dialect, mood, exclamations }, index) => {
      for (let label = 0; label < 3; label++) {
        const at = index * OUTPUTS + label;
        logits[index * 3 + label] = outputs[at] + (dialect === Dialect.Main ? 0 : outputs[at + dialect * 4]);
      }
      addEmphasis(logits, index * 3, mood, exclamations);
      if (dialect === Dialect.TwoClass) logits[index * 3 + 1] = Number.NEGATIVE_INFINITY;
    });
    return logits;
  }

  /** Sets the gradients of the cross-entropy for the batch that `forward` last saw, and returns that loss. */
  backward(batch: readonly Example[], learnedRate: number): number {
    const outputDelta = this.#outputDelta.fill(0);
    let loss = 0;
    batch.forEach(({ dialect, target, weight }, index) => {
      chancesOf(this.#logits, index * 3).forEach((chance, label) => {
        const delta = weight * (chance - target[label]);
        outputDelta[index * OUTPUTS + label] = delta;
        outputDelta[index * OUTPUTS + dialect * 4 + label] = delta;
        if (target[label] > 0) loss -= weight * target[label] * Math.log(chance);
      });
    });
    const hiddenDelta = this.output.backward(this.hidden.output, outputDelta, batch.length);
    const pooledDelta = this.hidden.backward(this.#pooled, hiddenDelta, batch.length);
    const { output: table, shape } = this.encoder.layers[1];
    const tableDelta = this.#tableDelta.fill(0, 0, this.#rows.length * shape.outputs);
    const starts = this.#starts;
    for (let index = 0; index < batch.length; index++) {
      const pooled = this.#part(this.#pooled, index);
      const delta = this.#part(pooledDelta, index);
      this.#recurrence.backward(table, this.#slots, starts[index], starts[index + 1], pooled, delta, tableDelta);
    }
    this.encoder.backward(this.#rows, tableDelta, learnedRate);
    return loss;
  }

  #part(pooled: Float32Array, index: number): Float32Array {
    const width = 2 * this.shape.channels;
    return pooled.subarray(index * width, (index + 1) * width);
  }

  #assignSlots(batch: readonly Example[], hideWord: number): void {
    const slotOfRow = this.#slotOfRow;
    for (const row of this.#rows) slotOfRow[row] = -1;
    let distinct = 0;
    let words = 0;
    for (let index = 0; index < batch.length; index++) {
      const { rows } = batch[index];
      // Hiding a word of a short text would often leave its label untrue.
      const chance = rows.length > 8 ? hideWord : 0;
      for (let at = 0; at < rows.length; at++) {
        const row = chance > 0 && this.#random.next() < chance ? Row.Unknown : rows[at];
        if (slotOfRow[row] < 0) {
          slotOfRow[row] = distinct;
          this.#rowOfSlot[distinct++] = row;
        }
        this.#slots[words++] = slotOfRow[row];
      }
      this.#starts[index + 1] = words;
    }
    this.#rows = this.#rowOfSlot.subarray(0, distinct);
  }
}

export function chancesOf(logits: Float32Array, at: number): number[] {
  const top = Math.max(logits[at], logits[at + 1], logits[at + 2]);
  const odds = [Math.exp(logits[at] - top), Math.exp(logits[at + 1] - top), Math.exp(logits[at + 2] - top)];
  return odds.map((each) => each / (odds[0] + odds[1] + odds[2]));
}
