import type { Setup } from '../installation.ts';
import type { Trial } from '../trial.ts';

export interface Fault {
  name: string;
  /** Its share of a long run, in each setup where it applies. Slow faults have less. */
  weights: Partial<Record<Setup, number>>;
  /** Does the harm, undoes it as an operator would, and returns the milliseconds that recovery took. */
  inject(trial: Trial): Promise<number>;
}
