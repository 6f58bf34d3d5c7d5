import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { wholeNumber } from '../../cli/option-values.ts';
import { messageOf } from '../../core/base/errors.ts';
import { loadScorer } from '../../sentiment/load-scorer.ts';
import { buildRelease, RELEASE_1 } from '../services/released-build.ts';
import { stopRequested } from '../services/stop-request.ts';
import { BuildCopy } from './build-copy.ts';
import { UPGRADE } from './faults/upgrade-fault.ts';
import { Installation, SETUPS, type Setup } from './installation.ts';
import { REMEMBERED_IDS } from './load.ts';
import { CHANGES, FAULTS, planRounds, type Round } from './plan.ts';
import { EXPIRING_STEPS, Reference } from './reference.ts';
import { report } from './report.ts';
import { type RoundResult, runRound } from './run-round.ts';
import { SmallDisk } from './small-disk.ts';

interface ChaosOptions {
  faults?: number;
  seed: number;
  runs: number;
  jobs: number;
  checkEvery: number;
  setup: Setup[];
  only?: string[];
  skip?: string[];
  mount: boolean;
  withoutOffsetCheck?: boolean;
  answerEarly?: boolean;
}

/** There are no posts from X, but the shortest period decides how often expiry runs. */
const SERVE_FLAGS = [
  ...['--retain-archive', '1d', '--retain-windows', EXPIRING_STEPS.map((step) => `${step}=1d`).join()],
  ...['--retain-x-text', '10s', '--erase-within', '20s'],
];

const positiveInteger = wholeNumber(1, 999_999_999);
const namesOf = (kinds: ReadonlyArray<{ name: string }>): string[] => kinds.map(({ name }) => name);

const options = new Command('npm run chaos --')
  .description('Injects faults into real processes under load, and compares windows and archive with a reference.')
  .option('--faults <count>', 'how many in all; by default, one of each kind', positiveInteger)
  .option('--seed <number>', 'decides the posts, the faults and their order', positiveInteger, 1)
  .option('--runs <count>', 'share the faults among this many runs, each with the next seed', positiveInteger, 1)
  .option('--jobs <count>', 'how many installations run at once', wholeNumber(1, 16), 1)
  .option('--check-every <faults>', 'compare this often, as well as at the end', positiveInteger, 50)
  .addOption(new Option('--setup <names...>', 'where to inject them').choices(SETUPS).default(SETUPS))
  .addOption(new Option('--only <faults...>', 'just these kinds').choices(namesOf(FAULTS)))
  .addOption(new Option('--skip <kinds...>', 'not these faults or changes').choices(namesOf([...FAULTS, ...CHANGES])))
  .option('--no-mount', 'imitate a full disk with a file size limit, even if a tmpfs can be mounted')
  .option('--without-offset-check', 'run a copy with the offset check removed, to see posts doubled')
  .option('--answer-early', 'run a copy that accepts posts before the log has them, to see posts lost')
  .parse()
  .opts<ChaosOptions>();

const dir = mkdtempSync(join(tmpdir(), 'tagpulse-chaos-'));
const installations = new Set<Installation>();

function prepareBuild(): string {
  const build = new BuildCopy(dir);
  build.rememberOnly(REMEMBERED_IDS);
  build.expireInYoungStreams();
  if (options.withoutOffsetCheck) build.removeOffsetCheck();
  if (options.answerEarly) build.answerEarly();
  return build.bin;
}

async function install({ setup, seed, faults }: Round, bin: string): Promise<Installation> {
  const fillsDisk = faults.some(({ name }) => name === 'fill-disk');
  const disk = await SmallDisk.create(join(dir, `${setup}-${seed}`), fillsDisk && options.mount);
  if (fillsDisk) console.error(`${setup}: the full disk is ${disk.mounted ? 'a tmpfs' : 'a file size limit'}`);
  const releaseBin = faults.includes(UPGRADE) ? join(await buildRelease(RELEASE_1), 'cli/main.js') : undefined;
  return new Installation({ bin, releaseBin, disk, flags: SERVE_FLAGS });
}

async function run(): Promise<boolean> {
  const { seed, runs, checkEvery, only, skip } = options;
  const faults = FAULTS.filter(({ name }) => (only?.includes(name) ?? true) && !skip?.includes(name));
  // A change would wait for ever for the posts that a broken copy loses or doubles.
  const isBroken = options.withoutOffsetCheck || options.answerEarly;
  const changes = isBroken ? [] : CHANGES.filter(({ name }) => !skip?.includes(name));
  const waiting = planRounds({ count: options.faults ?? faults.length, seed, runs, setups: options.setup, faults });
  const [bin, scorer] = [prepareBuild(), await loadScorer()];
  const results: RoundResult[] = [];
  async function work(): Promise<void> {
    for (let round = waiting.shift(); round; round = waiting.shift()) {
      const installation = await install(round, bin);
      installations.add(installation);
      results.push(await runRound({ ...round, changes, installation, reference: new Reference(scorer), checkEvery }));
      await installation.close();
      installations.delete(installation);
    }
  }
  await Promise.all(Array.from({ length: options.jobs }, work));
  console.log(report(results));
  return results.every(({ differences, failure }) => differences.none && !failure);
}

const passed = await Promise.race([run(), stopRequested()]).catch((error) => console.error(`\n${messageOf(error)}`));
await Promise.all([...installations].map((installation) => installation.close()));
rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
process.exit(passed ? 0 : 1);
