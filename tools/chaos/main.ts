import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { wholeNumber } from '../../cli/option-values.ts';
import { messageOf } from '../../core/base/errors.ts';
import { loadScorer } from '../../sentiment/load-scorer.ts';
import { stopRequested } from '../services/stop-request.ts';
import { copyBuild, removeOffsetCheck } from './build-copy.ts';
import { Installation, SETUPS, type Setup } from './installation.ts';
import { FAULTS, planFaults } from './plan.ts';
import { Reference } from './reference.ts';
import { report } from './report.ts';
import { runSetup, type SetupResult } from './run-setup.ts';
import { SmallDisk } from './small-disk.ts';

interface ChaosOptions {
  faults: number;
  seed: number;
  checkEvery: number;
  setup: Setup[];
  only?: string[];
  mount: boolean;
  withoutOffsetCheck?: boolean;
}

const positiveInteger = wholeNumber(1, 999_999_999);

const options = new Command('npm run chaos --')
  .description('Injects faults into real processes under load, and compares windows and archive with a reference.')
  .option('--faults <count>', 'how many; by default, one of each kind', positiveInteger, FAULTS.length)
  .option('--seed <number>', 'decides the posts, the faults and their order', positiveInteger, 1)
  .option('--check-every <faults>', 'compare this often, as well as at the end', positiveInteger, 50)
  .addOption(new Option('--setup <names...>', 'where to inject them').choices(SETUPS).default(SETUPS))
  .addOption(new Option('--only <faults...>', 'just these kinds').choices(FAULTS.map(({ name }) => name)))
  .option('--no-mount', 'imitate a full disk with a file size limit, even if a tmpfs can be mounted')
  .option('--without-offset-check', 'run a copy with the offset check removed, to see the comparison fail')
  .parse()
  .opts<ChaosOptions>();

const dir = mkdtempSync(join(tmpdir(), 'tagpulse-chaos-'));
let installation: Installation | undefined;

async function run(): Promise<boolean> {
  const { seed, checkEvery, only } = options;
  const kinds = FAULTS.filter(({ name }) => only?.includes(name) ?? true);
  const plan = planFaults({ count: options.faults, seed, setups: options.setup, faults: kinds });
  const bin = copyBuild(dir);
  if (options.withoutOffsetCheck) removeOffsetCheck(dir);
  const scorer = await loadScorer();
  const results: SetupResult[] = [];
  for (const setup of SETUPS) {
    const faults = plan.filter((planned) => planned.setup === setup).map(({ fault }) => fault);
    if (faults.length === 0) continue;
    const fillsDisk = faults.some(({ name }) => name === 'fill-disk');
    const disk = await SmallDisk.create(join(dir, setup), fillsDisk && options.mount);
    if (fillsDisk) console.error(`${setup}: the full disk is ${disk.mounted ? 'a tmpfs' : 'a file size limit'}`);
    installation = new Installation(bin, disk);
    results.push(await runSetup({ setup, faults, installation, reference: new Reference(scorer), seed, checkEvery }));
    await installation.close();
    installation = undefined;
  }
  console.log(report(results));
  return results.every(({ differences }) => differences.none);
}

const passed = await Promise.race([run(), stopRequested()]).catch((error) => console.error(`\n${messageOf(error)}`));
await installation?.close();
rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
process.exit(passed ? 0 : 1);
