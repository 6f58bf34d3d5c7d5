import { unitSize, type Weights } from '../../sentiment/default/model-file.ts';
import { FRACTION_BITS } from '../../sentiment/default/network.ts';
import { PARTS, Part } from '../../sentiment/default/shape.ts';
import { type Learner, MAX_BATCH_WORDS, OUTPUTS } from './learner.ts';
import { LEARNED } from './word-encoder.ts';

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

/** Folds the word encoder into one table of bytes, and keeps the main outputs, shifted by `offsets`. */
export function fold(learner: Learner, offsets: readonly number[]): Weights {
  const { channels, textUnits: units } = learner.shape;
  const values = encodeAllRows(learner);
  const steps = channelUnits(values, channels);
  const bytes = new Int8Array(values.length);
  values.forEach((value, at) => {
    const isShare = at % PARTS === Part.Gain || at % PARTS === Part.Keep;
    const step = isShare ? 1 / 128 : steps[Math.floor(at / PARTS) % channels];
    bytes[at] = Math.min(127, Math.round(value / step));
  });

  const { hidden, output } = learner;
  const head = new Float32Array(units * unitSize(channels));
  for (let unit = 0; unit < units; unit++) {
    const inputs = Array.from(
      { length: 2 * channels },
      (_, input) => (hidden.weights[input * units + unit] * steps[input % channels]) / 2 ** FRACTION_BITS,
    );
    const outputs = output.weights.subarray(unit * OUTPUTS, unit * OUTPUTS + 3);
    head.set([...inputs, hidden.biases[unit], ...outputs], unit * unitSize(channels));
  }
  const biases = Float32Array.from(offsets, (offset, label) => output.biases[label] + offset);
  return { channels, units, table: new Int32Array(bytes.buffer), head, biases };
}
