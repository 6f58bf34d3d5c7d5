import { describe, inject, it } from 'vitest';

/** The Kafka and Redis that all tests share. Never stop or flush them; use a namespace of your own. */
export const services: { kafka: string; redis: string } | undefined = inject('services');

/** A suite that cannot run where `problem` is set. It is then skipped with that reason, or fails under CI=true. */
export function describeUnless(problem, name, suite) {
  if (!problem) return describe(name, suite);
  return describe(name, () => {
    it(`cannot run here: ${problem}`, ({ skip }) => {
      if (process.env.CI === 'true') throw new Error(`Nothing may be skipped under CI=true: ${problem}`);
      console.warn(`Skipped "${name}": ${problem}`);
      skip(problem);
    });
  });
}

export function describeWithServices(name, suite) {
  return describeUnless(inject('servicesProblem'), name, suite);
}
