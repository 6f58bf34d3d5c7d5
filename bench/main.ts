import { availableParallelism, cpus, totalmem } from 'node:os';
import { Command, Option } from 'commander';
import { Arena, type Layout } from './pipeline/arena.ts';
import { measureFirstChart, measureIdle } from './pipeline/at-rest.ts';
import { measureLatency } from './pipeline/latency.ts';
import { clusterArguments } from './pipeline/served.ts';
import { CONTESTANTS, type Contestant, type Result, runScenario } from './pipeline/throughput.ts';
import { quantile } from './pipeline/usage.ts';
import { loadTexts, Workload } from './pipeline/workload.ts';

const SCENARIOS = ['dense-10', 'dense-1000', 'sparse-10', 'sparse-1000'];
const PARTS = [...CONTESTANTS, 'quiet-tags', 'latency', 'fan-out', 'tenfold', 'idle', 'first-chart'];
const LATENCY_SECONDS = 24;

const program = new Command('npm run bench --')
  .argument('[file]', 'a file to take the texts from (default: generated ones)')
  .addOption(new Option('--only <parts...>', 'what to run').choices(PARTS).default(PARTS))
  .addOption(new Option('--scenario <names...>', 'density and number of tags').choices(SCENARIOS).default(SCENARIOS))
  .option('--posts <count>', 'posts in a dense pass; a sparse one has a sixth', Number, 2_400_000)
  .option('--spark-posts <count>', 'how many of them Spark gets', Number, 50_000)
  .option('--runs <count>', 'passes of each contestant', Number, 3)
  .option('--top-speed <rate>', 'for latency, when Tagpulse is not measured in this run', Number)
  .addOption(
    new Option('--peer-layout <layout>', 'posts in a record, for the peers')
      .choices(['batch', 'single'])
      .default('batch'),
  )
  .parse();
const flags = program.opts<{
  only: string[];
  scenario: string[];
  posts: number;
  sparkPosts: number;
  runs: number;
  topSpeed?: number;
  peerLayout: Layout;
}>();
const texts = await loadTexts(program.args[0]);
const results = new Map<string, Result>();
const whole = (value: number): string => Math.round(value).toLocaleString('en');

async function compare(
  scenario: string,
  posts: number,
  contestants: Contestant[],
  runs: number,
  label = scenario,
): Promise<void> {
  for await (const [name, result] of runScenario(arena, { ...flags, texts, scenario, posts, contestants, runs })) {
    results.set(`${name} ${label}`, result);
    const rate = `${whole(result.postsPerSecond)} (${whole(result.slowest)} to ${whole(result.fastest)})`;
    const memory =
      whole(result.peakMegabytes) + (result.redisMegabytes ? ` + ${whole(result.redisMegabytes)} Redis` : '');
    const cells = [label, name, rate, result.cpuSecondsPerMillion.toFixed(1), memory, result.startUpSeconds.toFixed(1)];
    console.log(`| ${cells.join(' | ')} |`);
  }
}

function printRatio(label: string, ours: string, theirs: string): void {
  const [a, b] = [results.get(ours), results.get(theirs)];
  if (!a || !b) return;
  const [rate, memory] = [a.postsPerSecond / b.postsPerSecond, a.peakMegabytes / b.peakMegabytes];
  console.log(`${label}: ${rate.toFixed(2)} times the rate, in ${memory.toFixed(2)} times the memory`);
}

async function printLatency(label: string, rate: number, tags: number, sockets: number): Promise<void> {
  const workload = new Workload(texts, 'dense', tags, Math.round(rate * LATENCY_SECONDS));
  const { p50, p99, commitMs, rate: taken } = await measureLatency(arena, { workload, rate, sockets });
  console.log(`${label}, at ${whole(taken)} posts a second: p50 ${whole(p50)} ms, p99 ${whole(p99)} ms`);
  console.log(`  A commit took ${commitMs.toFixed(1)} ms`);
}

console.log(
  `${availableParallelism()} cores of ${cpus()[0].model}, ${whole(totalmem() / 2 ** 30)} GB, Node ${process.version}\n`,
);
console.log(
  '| Scenario | Contestant | Posts a second | CPU s per million | Peak MB | Start-up s |\n|---|---|---|---|---|---|',
);
const arena = await Arena.open();
try {
  const wants = (part: string): boolean => flags.only.includes(part);
  const contestants = CONTESTANTS.filter(wants);
  for (const scenario of contestants.length > 0 ? flags.scenario : []) {
    await compare(
      scenario,
      scenario.startsWith('dense') ? flags.posts : Math.round(flags.posts / 6),
      contestants,
      flags.runs,
    );
  }
  if (wants('quiet-tags')) await compare('dense-1000-10', flags.posts, ['tagpulse'], flags.runs);
  if (wants('tenfold')) await compare('dense-10', flags.posts * 10, ['tagpulse'], 1, 'tenfold');

  console.log('');
  const ours = 'tagpulse dense-10';
  for (const peer of ['spark', 'streams', 'limit']) printRatio(`Against ${peer}`, ours, `${peer} dense-10`);
  printRatio('Scored toward the tags', 'toward dense-10', ours);
  printRatio('1,000 tags against 10', 'tagpulse dense-1000', ours);
  printRatio('1,000 tags, of which 10 match, against 10', 'tagpulse dense-1000-10', ours);
  printRatio('Sparse against dense', 'tagpulse sparse-10', ours);
  printRatio('Ten times the posts', 'tagpulse tenfold', ours);

  const topSpeed = flags.topSpeed ?? results.get(ours)?.postsPerSecond;
  if (wants('latency') && !topSpeed)
    program.error('Latency needs --top-speed, or tagpulse on dense-10 in the same run');
  if (wants('latency') && topSpeed) await printLatency('Accepted to WebSocket', topSpeed / 2, 10, 1);
  if (wants('fan-out')) await printLatency('1,000 sockets on 20 tags', 2000, 20, 1000);
  if (wants('idle')) {
    const percent = async (args: string[]): Promise<string> =>
      `${((await measureIdle(arena, args)) * 100).toFixed(2)}%`;
    console.log(
      `Idle: ${await percent([])} of a core embedded, ${await percent(clusterArguments(arena, arena.newNamespace()))} on Kafka`,
    );
  }
  if (wants('first-chart')) {
    const seconds: number[] = [];
    while (seconds.length < flags.runs) seconds.push(await measureFirstChart(arena));
    console.log(`Start to first chart: ${quantile(seconds, 0.5).toFixed(1)} s`);
  }
} finally {
  await arena.close();
}
