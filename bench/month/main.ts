// What a month-old stream costs to keep, in this build and in the first release, on the same data.
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { sumOf } from '../../core/base/lists.ts';
import { DAY, SECOND, sleep } from '../../core/base/time.ts';
import { Random } from '../../tools/random.ts';
import { buildRelease, RELEASE_1 } from '../../tools/services/released-build.ts';
import { STREAM } from '../pipeline/arena.ts';
import { loadTexts } from '../pipeline/workload.ts';
import { Installation } from './installation.ts';
import { measureDrillDown, measureErasure, measureNewTag } from './measures.ts';
import { commonWords, DAYS, Month } from './posts.ts';

const DELETED_SHARE = 0.03;
const TAGS = 20;
/** While deletions keep coming, the time from one pass to the next, by each build's own rule. */
const PASS_EVERY_SECONDS = {
  released: (seconds: number) => seconds * 21,
  current: (seconds: number) => Math.min(seconds * 1001, (0.9 * DAY) / SECOND),
};
/** Whose deletions the measured pass gets: about what those rules let gather on a month of 20 million posts. */
const DAYS_IN_A_PASS = { released: 1 / 24, current: 0.9 };

const program = new Command('month')
  .argument('[file]', 'a file to take the texts from (default: generated ones)')
  .option('--posts <count>', 'how many posts the month has', Number, 20_000_000)
  .parse();
const texts = await loadTexts(program.args[0]);
const month = new Month(texts, program.opts().posts);
const words = commonWords(texts);
// From the commonest word down to rare ones.
const tags = Array.from({ length: TAGS }, (_, at) => words[Math.min(at * at * 2, words.length - TAGS + at)]);
const random = new Random(2);
const deletionsOf = (days: number): string[] =>
  Array.from({ length: Math.ceil((month.posts * DELETED_SHARE * days) / DAYS) }, () =>
    month.idOf(random.below(month.posts)),
  );
const note = (text: string): void => console.error(`${Math.round(performance.now() / SECOND)} s: ${text}`);

/** The release counts the month and expires its old windows. This build then upgrades a copy. */
async function prepare(site: Installation): Promise<void> {
  await site.restart();
  for (const query of tags) await site.served.addTag(query);
  const headers = { 'content-type': 'application/x-ndjson' };
  let sending: Promise<unknown> = Promise.resolve();
  for (const body of month.requestBodies()) {
    await sending;
    sending = site.served.request(`/api/streams/${STREAM}/posts`, { method: 'POST', headers, body });
    await sleep(0);
  }
  await sending;
  await site.served.untilArchived(month.posts);
  note('counted');
  site.backdateStream(month.start);
  await site.restart();
  await site.untilIdle();
  await site.stop();
}

async function measure(build: keyof typeof PASS_EVERY_SECONDS, site: Installation): Promise<number[]> {
  const starting = performance.now();
  await site.restart();
  note(`${build} started in ${Math.round((performance.now() - starting) / SECOND)} s`);
  await sleep(build === 'current' ? 70 * SECOND : 0);
  await site.untilIdle();
  await site.restart();
  note(`${build} is idle, with ${Math.round(site.storeBytes() / 1e6)} MB in its store`);
  const tag = await measureNewTag(site, month, tags[0]);
  note(`new tag: ${JSON.stringify(tag)}`);
  const daysPerPass = (seconds: number): number => (PASS_EVERY_SECONDS[build](seconds) * SECOND) / DAY;
  const pass = await measureErasure(site, deletionsOf(DAYS_IN_A_PASS[build]));
  note(`erasure: ${JSON.stringify(pass)}`);
  // As many as wait on average.
  site.addDeletions(deletionsOf(DAYS_IN_A_PASS[build] / 2), Date.now());
  await site.untilIdle();
  const drillDown = await measureDrillDown(site, month, tags);
  note(`drill-down: ${drillDown}`);
  await site.stop();
  return [
    ...[
      tag.rewrittenBytes / 1e6,
      tag.lastDaySeconds,
      tag.completeSeconds,
      tag.storeBytes / 1e6,
      tag.otherFileBytes / 1e6,
    ],
    ...[pass.cpu, pass.cpu / daysPerPass(pass.seconds), drillDown],
  ];
}

const ROWS = [
  'Segments rewritten for a new busy tag, MB',
  'Until its last day is charted, s',
  'Until it is complete, s',
  'Its windows in the store, MB',
  'Its matches and samples in files, MB',
  'One erasure, CPU s',
  "A day's erasures, CPU s",
  'Drill-down beside two Explore tabs, p95, s',
];

const dir = mkdtempSync(join(tmpdir(), 'tagpulse-month-'));
const released = new Installation(join(dir, 'released'), join(await buildRelease(RELEASE_1), 'cli/main.js'));
const current = new Installation(join(dir, 'current'));
try {
  await prepare(released);
  note(`the archive has ${Math.round(sumOf(released.files('_parts').values(), (size) => size) / 1e6)} MB of files`);
  cpSync(join(dir, 'released'), join(dir, 'current'), { recursive: true, filter: (path) => !/\.parquet$/.test(path) });
  const [ours, theirs] = [await measure('current', current), await measure('released', released)];
  console.log(`| ${month.posts.toLocaleString('en')} posts | ${RELEASE_1} | This build | Ratio |\n|---|---|---|---|`);
  for (const [at, name] of ROWS.entries()) {
    const ratio = theirs[at] > 0 ? (ours[at] / theirs[at]).toFixed(3) : '';
    console.log(`| ${name} | ${theirs[at].toFixed(2)} | ${ours[at].toFixed(2)} | ${ratio} |`);
  }
} finally {
  await Promise.all([released.stop(), current.stop()]);
  rmSync(dir, { recursive: true, force: true });
}
