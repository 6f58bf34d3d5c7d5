// Detection delay and false alarms on seeded traffic. The figures are in simulated time, so any machine gives the same.
import { Command, Option } from 'commander';
import { DEFAULT_RULE } from '../core/documents/alert-records.ts';
import { ALERT_KINDS, SENSITIVITIES } from '../core/wire/alerts.ts';
import { detectionDelays, falseAlarms } from './alert-simulation.ts';

const options = new Command('alerts')
  .option('--rates <list>', 'posts a second', '0.1,1,2,5,10,100,1000')
  .option('--reposts <share>', 'the share of posts that are reposts', Number, 0)
  .option('--days <count>', 'days without an incident, for each rate', Number, 30)
  .option('--trials <count>', 'incidents of each kind, for each rate', Number, 500)
  .option('--seed <number>', 'for the random numbers', Number, 1)
  .addOption(new Option('--sensitivity <level>').choices(SENSITIVITIES).default(DEFAULT_RULE.sensitivity))
  .parse()
  .opts();

function describeDelays(delays: number[]): string[] {
  const at = (share: number): string => {
    const delay = delays[Math.ceil(share * delays.length) - 1];
    return Number.isFinite(delay) ? `${delay} s` : 'missed';
  };
  const within30 = delays.filter((delay) => delay <= 30).length / delays.length;
  return [`${at(0.5)} / ${at(0.95)}`, `${(100 * within30).toFixed(1)}%`];
}

function printRow(cells: string[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

const headings = [
  'Posts a second',
  ...['Spike', 'Drop'].flatMap((kind) => [`${kind}: median / 95th percentile`, 'within 30 s']),
  'False alarms a day: spikes + drops',
];
printRow(headings);
printRow(headings.map(() => '---'));
for (const rate of options.rates.split(',').map(Number)) {
  const scenario = {
    rate,
    reposts: options.reposts,
    seed: options.seed,
    rule: { ...DEFAULT_RULE, sensitivity: options.sensitivity },
  };
  const alarms = falseAlarms(scenario, options.days);
  printRow([
    String(rate),
    ...ALERT_KINDS.flatMap((kind) => describeDelays(detectionDelays(scenario, kind, options.trials))),
    ALERT_KINDS.map((kind) => alarms[kind].toFixed(2)).join(' + '),
  ]);
}
