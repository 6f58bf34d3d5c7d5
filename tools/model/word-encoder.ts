import { MAX_KEEP, PARTS, Part } from '../../sentiment/default/shape.ts';
import { DenseLayer } from './dense-layer.ts';
import type { Matrices } from './matrices.ts';
import type { Random } from './random.ts';
import { FEATURES, LEXICON_FEATURES } from './word-features.ts';

/** The length of the vector that is learned freely for each word. */
export const LEARNED = 16;
const INPUTS = LEARNED + FEATURES;

export interface WordNoise {
  /** The chances that a word loses its learned vector, and its word-list values. */
  hideLearned: number;
  hideLexicons: number;
  /** The chance that any one input is dropped. */
  dropout: number;
}

/**
 * Computes a word's row from its features. All words share these layers, so a word that no labelled tweet
 * holds still gets a sensible row. The shipped table is their output.
 */
export class WordEncoder {
  readonly layers: [DenseLayer, DenseLayer];
  readonly learned: Float32Array;
  readonly #features: Float32Array;
  readonly #squaredGradients: Float32Array;
  readonly #input: Float32Array;
  readonly #random: Random;
  #mask = new Float32Array(0);
  #maskDropout = 0;

  constructor(matrices: Matrices, features: Float32Array, shape: EncoderShape, random: Random) {
    const { wordUnits, channels, maxRows } = shape;
    const rows = features.length / FEATURES;
    const first = { inputs: INPUTS, outputs: wordUnits, maxRows, rectified: true, learnedInputs: LEARNED };
    const second = {
      inputs: wordUnits,
      outputs: channels * PARTS,
      maxRows,
      rectified: false,
      learnedInputs: wordUnits,
    };
    this.layers = [new DenseLayer(matrices, first, random), new DenseLayer(matrices, second, random)];
    for (let at = Part.Gain; at < channels * PARTS; at += PARTS) this.layers[1].biases[at] = 0.5;
    this.learned = new Float32Array(rows * LEARNED);
    this.#squaredGradients = new Float32Array(rows);
    this.#features = features;
    this.#input = matrices.allocate(maxRows, INPUTS);
    this.#random = random;
  }

  forward(rows: Int32Array, noise?: WordNoise): Float32Array {
    const input = this.#input;
    const features = this.#features;
    const { learned } = this;
    for (let slot = 0; slot < rows.length; slot++) {
      const row = rows[slot];
      for (let at = 0; at < LEARNED; at++) input[slot * INPUTS + at] = learned[row * LEARNED + at];
      input.set(features.subarray(row * FEATURES, (row + 1) * FEATURES), slot * INPUTS + LEARNED);
      if (noise) this.#addNoise(slot * INPUTS, noise);
    }
    const table = this.layers[1].forward(this.layers[0].forward(input, rows.length), rows.length);
    for (let at = 0; at < rows.length * this.layers[1].shape.outputs; at += PARTS) {
      table[at + Part.Gain] = squash(table[at + Part.Gain]);
      table[at + Part.Keep] = ((squash(table[at + Part.Keep]) + 1) * MAX_KEEP) / 2;
    }
    return table;
  }

  /** Sets the layers' gradients, and moves the learned vectors by AdaGrad. It overwrites `delta`. */
  backward(rows: Int32Array, delta: Float32Array, learnedRate: number): void {
    const [first, second] = this.layers;
    const table = second.output;
    for (let at = 0; at < rows.length * second.shape.outputs; at += PARTS) {
      delta[at + Part.Gain] *= squashSlope(table[at + Part.Gain]);
      delta[at + Part.Keep] *= (squashSlope((table[at + Part.Keep] * 2) / MAX_KEEP - 1) * MAX_KEEP) / 2;
    }
    const gradient = first.backward(this.#input, second.backward(first.output, delta, rows.length), rows.length);
    if (learnedRate === 0) return;
    for (let slot = 0; slot < rows.length; slot++) {
      let squares = 0;
      for (let at = slot * LEARNED; at < (slot + 1) * LEARNED; at++) squares += gradient[at] * gradient[at];
      const row = rows[slot];
      this.#squaredGradients[row] += squares;
      const size = learnedRate / Math.sqrt(this.#squaredGradients[row] + 1);
      for (let at = 0; at < LEARNED; at++) this.learned[row * LEARNED + at] -= size * gradient[slot * LEARNED + at];
    }
  }

  #addNoise(start: number, { hideLearned, hideLexicons, dropout }: WordNoise): void {
    const input = this.#input;
    const random = this.#random;
    if (random.next() < hideLearned) input.fill(0, start, start + LEARNED);
    if (random.next() < hideLexicons) input.fill(0, start + LEARNED, start + LEARNED + LEXICON_FEATURES);
    if (dropout === 0) return;
    // Slices of one long mask are far cheaper than a random number for each input.
    if (dropout !== this.#maskDropout) {
      this.#mask = Float32Array.from({ length: 1 << 14 }, () => (random.next() < dropout ? 0 : 1 / (1 - dropout)));
      this.#maskDropout = dropout;
    }
    const mask = this.#mask;
    const offset = random.below(mask.length - INPUTS);
    for (let at = 0; at < INPUTS; at++) input[start + at] *= mask[offset + at];
  }
}

interface EncoderShape {
  wordUnits: number;
  channels: number;
  maxRows: number;
}

function squash(value: number): number {
  return value / Math.sqrt(1 + value * value);
}

function squashSlope(squashed: number): number {
  const rest = Math.abs(1 - squashed * squashed);
  return rest * Math.sqrt(rest);
}
