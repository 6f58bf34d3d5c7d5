import { FAULTS } from './plan.ts';
import type { SetupResult } from './run-setup.ts';

function row(...cells: Array<string | number>): string {
  return `| ${cells.join(' | ')} |`;
}

function recoveryRows({ setup, recoveries }: SetupResult): string[] {
  return FAULTS.flatMap(({ name }) => {
    const times = recoveries.filter(({ fault }) => fault === name).map(({ milliseconds }) => milliseconds / 1000);
    if (times.length === 0) return [];
    const median = times.sort((a, b) => a - b)[times.length >> 1];
    return row(setup, name, times.length, median.toFixed(1), Math.max(...times).toFixed(1));
  });
}

/** Markdown: a table of recovery times, then the totals. */
export function report(results: SetupResult[]): string {
  const total = (count: (result: SetupResult) => number): number => results.reduce((sum, each) => sum + count(each), 0);
  const observations = results.flatMap((each) => each.observations).sort();
  return [
    row('Setup', 'Fault', 'Times', 'Median recovery (s)', 'Slowest (s)'),
    row('---', '---', '--:', '--:', '--:'),
    ...results.flatMap(recoveryRows),
    '',
    `${total((each) => each.recoveries.length)} faults, ${total((each) => each.posts)} posts: ` +
      `${total((each) => each.differences.lost)} lost, ${total((each) => each.differences.doubled)} doubled, ` +
      `${total((each) => each.differences.wrong)} wrong.`,
    `Requests that failed and were sent again: ${total((each) => each.failedRequests)}.`,
    ...[...new Set(observations)].map((seen) => `${seen}: ${observations.filter((other) => other === seen).length}.`),
    ...results.flatMap(({ setup, differences }) => differences.examples.map((example) => `${setup}: ${example}`)),
  ].join('\n');
}
