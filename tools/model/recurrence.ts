import { PARTS, Part, sumScale } from '../../sentiment/default/shape.ts';

/** The floating-point twin of the scorer's loop over words, with its gradient. */
export class Recurrence {
  readonly #channels: number;
  /** For each word of the batch: the context before it, and its evidence. */
  readonly #contexts: Float32Array;
  readonly #evidence: Float32Array;
  readonly #contextDelta: Float32Array;

  constructor(channels: number, maxWords: number) {
    this.#channels = channels;
    this.#contexts = new Float32Array((maxWords + 1) * channels);
    this.#evidence = new Float32Array(maxWords * channels);
    this.#contextDelta = new Float32Array(channels);
  }

  /** Pools the words `slots[from..to]`, which index `table`, into each channel's sum and then each one's peak. */
  forward(table: Float32Array, slots: Int32Array, from: number, to: number, pooled: Float32Array): void {
    const channels = this.#channels;
    const contexts = this.#contexts;
    const evidence = this.#evidence;
    const scale = sumScale(to - from);
    pooled.fill(0);
    contexts.fill(0, from * channels, (from + 1) * channels);
    for (let word = from; word < to; word++) {
      let part = slots[word] * channels * PARTS;
      for (let channel = 0, at = word * channels; channel < channels; channel++, at++, part += PARTS) {
        const context = contexts[at];
        const raw = table[part + Part.Own] + table[part + Part.Gain] * context;
        evidence[at] = (raw + Math.abs(raw)) * 0.5;
        contexts[at + channels] = table[part + Part.Keep] * context + table[part + Part.Write];
        pooled[channel] += evidence[at] * scale;
        if (evidence[at] > pooled[channels + channel]) pooled[channels + channel] = evidence[at];
      }
    }
  }

  /** Adds to `tableDelta`. `pooled` is what `forward` gave, and `delta` its gradient. */
  backward(
    table: Float32Array,
    slots: Int32Array,
    from: number,
    to: number,
    pooled: Float32Array,
    delta: Float32Array,
    tableDelta: Float32Array,
  ): void {
    const channels = this.#channels;
    const contexts = this.#contexts;
    const evidence = this.#evidence;
    const later = this.#contextDelta.fill(0);
    const scale = sumScale(to - from);
    for (let word = to - 1; word >= from; word--) {
      let part = slots[word] * channels * PARTS;
      for (let channel = 0, at = word * channels; channel < channels; channel++, at++, part += PARTS) {
        const isPeak = +(evidence[at] === pooled[channels + channel]);
        const rawDelta = +(evidence[at] > 0) * (delta[channel] * scale + isPeak * delta[channels + channel]);
        tableDelta[part + Part.Own] += rawDelta;
        tableDelta[part + Part.Gain] += rawDelta * contexts[at];
        tableDelta[part + Part.Write] += later[channel];
        tableDelta[part + Part.Keep] += later[channel] * contexts[at];
        later[channel] = later[channel] * table[part + Part.Keep] + rawDelta * table[part + Part.Gain];
      }
    }
  }
}
