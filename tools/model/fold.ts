import { LANES, type Weights } from '../../sentiment/default/model-file.ts';
import { PARTS, Part } from '../../sentiment/default/shape.ts';
import type { DenseLayer } from './dense-layer.ts';
import { type Learner, MAX_BATCH_WORDS } from './learner.ts';
import { LEARNED } from './word-encoder.ts';

/** The kernel multiplies own and write values by this. */
const KERNEL_SCALE = 8;

function encodeAllRows({ encoder, shape }: Learner): Float32Array {
  const count = encoder.learned.length / LEARNED;
  const width = shape.channels * PARTS;
  const values = new Float32Array(count * width);
  for (let first = 0; first < count; first += MAX_BATCH_WORDS) {
    const rows = Int32Array.from({ length: Math.min(MAX_BATCH_WORDS, count - first) }, (_, index) => first + index);
    values.set(encoder.forward(rows).subarray(0, rows.length * width), first * width);
  }
  return values;
}

/** For each channel, the step that fits its own and write values into a signed byte. */
function channelUnits(values: Float32Array, channels: number): number[] {
  const largest = new Array<number>(channels).fill(1e-6);
  for (let cell = 0; cell < values.length / PARTS; cell++) {
    const own = Math.abs(values[cell * PARTS + Part.Own]);
    const write = Math.abs(values[cell * PARTS + Part.Write]);
    largest[cell % channels] = Math.max(largest[cell % channels], own, write);
  }
  return largest.map((value) => value / 127);
}

/** The first `count` outputs of a layer, in the kernel's order. */
function regroup(
  { shape, weights, biases }: DenseLayer,
  count: number,
  scaleOf: (input: number) => number,
): Float32Array {
  const values: number[] = [];
  for (let first = 0; first < count; first += LANES) {
    values.push(...biases.subarray(first, first + LANES));
    for (let input = 0; input < shape.inputs; input++) {
      const at = input * shape.outputs + first;
      values.push(...weights.subarray(at, at + LANES).map((weight) => weight * scaleOf(input)));
    }
  }
  return Float32Array.from(values);
}

/** Folds the word encoder into one table of bytes, and keeps the main outputs, shifted by `offsets`. */
export function fold(learner: Learner, offsets: readonly number[]): Weights {
  const { channels, textUnits: units } = learner.shape;
  const values = encodeAllRows(learner);
  const steps = channelUnits(values, channels);
  const table = new Int8Array(values.length);
  values.forEach((value, at) => {
    const part = at % PARTS;
    const cell = (at - part) / PARTS;
    const lane = cell % LANES;
    const step = part === Part.Gain || part === Part.Keep ? 1 / 128 : steps[cell % channels];
    table[(cell - lane) * PARTS + part * LANES + lane] = Math.min(127, Math.round(value / step));
  });

  const hidden = regroup(learner.hidden, units, (input) => steps[input % channels] / KERNEL_SCALE);
  const output = regroup(learner.output, LANES, () => 1);
  output.set(offsets.map((offset, label) => output[label] + offset));
  return { channels, units, table, hidden, output };
}
