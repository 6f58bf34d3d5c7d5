import { messageOf } from '../../core/base/errors.ts';
import { sleep } from '../../core/base/time.ts';
import type { Differences } from './differences.ts';
import type { Fault } from './faults/fault.ts';
import type { Installation, Setup } from './installation.ts';
import type { Reference } from './reference.ts';
import { Trial } from './trial.ts';

export interface SetupRun {
  setup: Setup;
  faults: Fault[];
  installation: Installation;
  reference: Reference;
  seed: number;
  /** Faults between comparisons. There is always one at the end. */
  checkEvery: number;
}

export interface SetupResult {
  setup: Setup;
  recoveries: Array<{ fault: string; milliseconds: number }>;
  posts: number;
  failedRequests: number;
  observations: string[];
  differences: Differences;
}

async function injectAll(trial: Trial, { setup, faults, checkEvery }: SetupRun): Promise<SetupResult> {
  const { load, reference, observations } = trial;
  await trial.addTag(['tea'], 'post');
  for (const words of [['coffee'], ['soup', 'rice']]) await trial.addTag(words, 'toward');
  const recoveries = [];
  for (;;) {
    load.start();
    await trial.allReady();
    await trial.recovery();
    for (const { name, inject } of faults.slice(recoveries.length, recoveries.length + checkEvery)) {
      await sleep(100 + trial.random.below(400));
      process.stderr.write(`${setup} ${recoveries.length + 1}/${faults.length}: ${name}... `);
      const milliseconds = await inject(trial);
      await trial.allReady();
      console.error(`recovered in ${(milliseconds / 1000).toFixed(1)} s`);
      recoveries.push({ fault: name, milliseconds });
    }
    const differences = await trial.check();
    if (differences.none && recoveries.length < faults.length) continue;
    const posts = [...reference.streams.values()].reduce((sum, { size }) => sum + size, 0);
    return { setup, recoveries, posts, failedRequests: load.failedRequests, observations, differences };
  }
}

/** Injects the faults under load, and stops at the first comparison that fails. The caller closes the installation. */
export async function runSetup(run: SetupRun): Promise<SetupResult> {
  const { installation, reference, seed, setup } = run;
  await installation.start(setup);
  const httpProxy = await installation.proxy(installation.inRole('api')[0].port);
  const trial = new Trial({ installation, reference, httpProxy, seed });
  try {
    return await injectAll(trial, run);
  } catch (error) {
    const logs = [...installation.members].map(({ process }) => `--- ${process.name}\n${process.output.slice(-2000)}`);
    throw new Error([messageOf(error), ...logs].join('\n'), { cause: error });
  } finally {
    trial.load.abandon();
  }
}
