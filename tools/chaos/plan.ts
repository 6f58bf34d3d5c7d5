import { Random } from '../random.ts';
import { BUCKET_FAULTS } from './faults/bucket-faults.ts';
import { CONNECTION_FAULTS } from './faults/connection-faults.ts';
import type { Fault } from './faults/fault.ts';
import { PROCESS_FAULTS } from './faults/process-faults.ts';
import { RECORD_FAULTS } from './faults/record-faults.ts';
import { REPLAY_FAULTS } from './faults/replay-faults.ts';
import { SERVER_FAULTS } from './faults/server-faults.ts';
import type { Setup } from './installation.ts';

export const FAULTS = [
  ...PROCESS_FAULTS,
  ...REPLAY_FAULTS,
  ...SERVER_FAULTS,
  ...CONNECTION_FAULTS,
  ...RECORD_FAULTS,
  ...BUCKET_FAULTS,
];

export interface PlanOptions {
  count: number;
  seed: number;
  setups: readonly Setup[];
  faults: readonly Fault[];
}

export interface PlannedFault {
  setup: Setup;
  fault: Fault;
}

/** Deals each kind once, then once in each of its other setups, then by weight. Returns them in a seeded order. */
export function planFaults({ count, seed, setups, faults }: PlanOptions): PlannedFault[] {
  const random = new Random(seed);
  const byKind = faults.map((fault) =>
    setups.filter((setup) => fault.weights[setup]).map((setup) => ({ setup, fault })),
  );
  const deck = byKind
    .flat()
    .flatMap((planned) => Array<PlannedFault>(planned.fault.weights[planned.setup] ?? 0).fill(planned));
  if (deck.length === 0) throw new Error('None of these faults applies to these setups');
  const plan = [
    ...random.shuffled(byKind.flatMap((places) => places.slice(0, 1))),
    ...random.shuffled(byKind.flatMap((places) => places.slice(1))),
  ];
  while (plan.length < count) plan.push(...random.shuffled(deck));
  return random.shuffled(plan.slice(0, count));
}
