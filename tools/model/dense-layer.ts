import type { Matrices } from './matrices.ts';
import type { Random } from './random.ts';

export interface LayerShape {
  inputs: number;
  outputs: number;
  maxRows: number;
  rectified: boolean;
  /** How many of the first inputs need a gradient. */
  learnedInputs: number;
}

const MOMENTUM = 0.9;
const VARIANCE_MEMORY = 0.995;

/** A fully connected layer with its AdamW optimiser. */
export class DenseLayer {
  readonly shape: LayerShape;
  /** A row for each input, then one of biases. */
  readonly weights: Float32Array;
  readonly gradient: Float32Array;
  readonly output: Float32Array;
  readonly inputGradient: Float32Array;
  readonly #matrices: Matrices;
  readonly #transposed: Float32Array;
  readonly #mean: Float32Array;
  readonly #variance: Float32Array;
  #steps = 0;

  constructor(matrices: Matrices, shape: LayerShape, random: Random) {
    const { inputs, outputs, maxRows, learnedInputs } = shape;
    this.shape = shape;
    this.#matrices = matrices;
    this.weights = matrices.allocate(inputs + 1, outputs);
    this.gradient = matrices.allocate(inputs + 1, outputs);
    this.output = matrices.allocate(maxRows, outputs);
    this.inputGradient = matrices.allocate(maxRows, learnedInputs);
    this.#transposed = matrices.allocate(outputs, learnedInputs);
    this.#mean = new Float32Array(this.weights.length);
    this.#variance = new Float32Array(this.weights.length);
    for (let at = 0; at < inputs * outputs; at++) this.weights[at] = (random.next() * 2 - 1) * Math.sqrt(3 / inputs);
  }

  get biases(): Float32Array {
    const { inputs, outputs } = this.shape;
    return this.weights.subarray(inputs * outputs, (inputs + 1) * outputs);
  }

  forward(input: Float32Array, rows: number): Float32Array {
    const { inputs, outputs, rectified } = this.shape;
    const { output, biases } = this;
    for (let row = 0; row < rows; row++) output.set(biases, row * outputs);
    this.#matrices.addProduct(output, input, this.weights, { rows, columns: outputs, depth: inputs });
    if (rectified) for (let at = 0; at < rows * outputs; at++) output[at] = (output[at] + Math.abs(output[at])) * 0.5;
    return output;
  }

  /** Sets `gradient` and returns that of the learned inputs. It overwrites `delta`. */
  backward(input: Float32Array, delta: Float32Array, rows: number): Float32Array {
    const { inputs, outputs, rectified, learnedInputs } = this.shape;
    const { output, gradient, weights, inputGradient } = this;
    if (rectified) for (let at = 0; at < rows * outputs; at++) delta[at] *= +(output[at] > 0);
    gradient.fill(0);
    for (let row = 0; row < rows; row++) {
      for (let to = 0; to < outputs; to++) gradient[inputs * outputs + to] += delta[row * outputs + to];
    }
    const shape = { rows: inputs, columns: outputs, depth: rows, transposeLeft: true };
    this.#matrices.addProduct(gradient, input, delta, shape);

    const transposed = this.#transposed;
    for (let from = 0; from < learnedInputs; from++) {
      for (let to = 0; to < outputs; to++) transposed[to * learnedInputs + from] = weights[from * outputs + to];
    }
    inputGradient.fill(0, 0, rows * learnedInputs);
    this.#matrices.addProduct(inputGradient, delta, transposed, { rows, columns: learnedInputs, depth: outputs });
    return inputGradient;
  }

  step(rate: number, decay: number): void {
    const { weights, gradient } = this;
    const mean = this.#mean;
    const variance = this.#variance;
    this.#steps++;
    const size = (rate * Math.sqrt(1 - VARIANCE_MEMORY ** this.#steps)) / (1 - MOMENTUM ** this.#steps);
    for (let at = 0; at < weights.length; at++) {
      // The tiny terms keep the averages of an idle unit from sinking into slow subnormal numbers.
      mean[at] = MOMENTUM * mean[at] + (1 - MOMENTUM) * gradient[at] + 1e-20;
      variance[at] = VARIANCE_MEMORY * variance[at] + (1 - VARIANCE_MEMORY) * gradient[at] * gradient[at] + 1e-20;
      weights[at] -= (size * mean[at]) / (Math.sqrt(variance[at]) + 1e-6) + rate * decay * weights[at];
    }
  }
}
