import type { Example } from './examples.ts';
import type { Learner, Noise } from './learner.ts';
import type { Random } from './random.ts';

export interface Course {
  /** Each batch takes `count` examples from each set, and scales their weights by `weight`. */
  mix: Array<{ examples: readonly Example[]; count: number; weight?: number }>;
  steps: number;
  rate: number;
  /** The rate for the freely learned word vectors. */
  learnedRate: number;
  decay: number;
  noise: Noise;
}

const WARM_UP_STEPS = 100;

function* endlessly<T>(items: readonly T[], random: Random): Generator<T, never> {
  for (;;) yield* random.shuffled(items);
}

/** Trains with a rate that falls to zero in a straight line. */
export function teach(learner: Learner, course: Course, random: Random): void {
  const { mix, steps, rate, learnedRate, decay, noise } = course;
  const sources = mix.map(({ examples }) => endlessly(examples, random));
  for (let step = 0; step < steps; step++) {
    const batch = mix.flatMap(({ count, weight = 1 }, set) =>
      Array.from({ length: count }, () => {
        const example = sources[set].next().value;
        return weight === 1 ? example : { ...example, weight: example.weight * weight };
      }),
    );
    learner.forward(batch, noise);
    learner.backward(batch, learnedRate);
    const share = Math.min((step + 1) / WARM_UP_STEPS, 1 - step / steps);
    for (const layer of learner.layers) layer.step(rate * share, decay);
  }
}
