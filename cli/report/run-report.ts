import { mkdtempSync, rmSync } from 'node:fs';
import { access, constants, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { messageOf, TagpulseError } from '../../core/base/errors.ts';
import { LIMITS } from '../../core/base/limits.ts';
import type { Scorer } from '../../core/ports/scorer.ts';
import { EARLIEST_TIME } from '../../core/posts/post.ts';
import { TagMatcher } from '../../core/query/matcher.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import { Tokens } from '../../core/text/tokens.ts';
import type { FilePost } from '../../producer/files/read-posts.ts';
import { buildReport } from '../../report/build-report.ts';
import { renderReport } from '../../report/html/render-report.ts';
import { runHere } from '../../report/jobs.ts';
import { ALL_POSTS, type Span, type Subject } from '../../report/model.ts';
import { roundOut } from '../../report/periods.ts';
import { describeSpan, plural } from '../../report/wording.ts';
import { detectedLangOf, scorePosts } from '../../sentiment/post-scoring.ts';
import { invalidSetting } from '../option-values.ts';
import { requireQuery } from '../query-option.ts';
import { type ReaderFlags, readFiles, refuseToOverwrite } from '../reader-options.ts';
import { replaceFile } from '../replace-file.ts';
import { type ScorerFlags, scorerOf } from '../scorer-of.ts';
import { PostSpool, type SpooledPost } from './post-spool.ts';

export interface ReportFlags extends ReaderFlags, ScorerFlags, Partial<Span> {
  out: string;
  tag?: string[];
  ignoreAccents?: boolean;
  toward?: boolean;
  last?: number;
}

const FILES_NAMED = 3;

export async function runReport(files: string[], flags: ReportFlags): Promise<void> {
  const subjects = subjectsOf(flags);
  if ((flags.from ?? -Infinity) >= (flags.to ?? Infinity)) throw invalidSetting('--from must be before --to');
  await checkOutput(files, flags);
  const scorer = await scorerOf(flags);
  const dir = mkdtempSync(join(tmpdir(), 'tagpulse-report-'));
  process.once('exit', () => rmSync(dir, { recursive: true, force: true }));
  process.once('SIGINT', () => process.exit(130)).once('SIGTERM', () => process.exit(143));
  const spool = new PostSpool(join(dir, 'posts.sqlite'));
  try {
    const score = scoring(subjects, scorer);
    let rejected = 0;
    for await (const { posts, tally } of readFiles(files, flags, { skipDuplicates: true })) {
      spool.add(await score(posts));
      rejected = tally.rejected;
    }
    spool.index();
    const asked = askedSpan(flags, spool.extent);
    const source = {
      name: nameOf(files),
      extent: spool.extent,
      notes: notesOn(spool, asked, rejected),
      subjects: subjects.map((subject, at) => ({ ...subject, open: async () => spool.postsOf(at) })),
      activity: (span: Span, stepMs: number) => spool.timeline(span, stepMs),
    };
    const report = await buildReport(source, asked, runHere);
    await replaceFile(flags.out, renderReport(report)).catch((error) => cannotWrite(flags.out, error));
    const period = report.periods ? ` for ${describeSpan(report.periods.period)} UTC` : '';
    console.error(`Wrote the report${period} to ${flags.out}`);
  } finally {
    spool.close();
  }
}

function subjectsOf({ tag, toward = false, ignoreAccents = false }: ReportFlags): Subject[] {
  if (!tag) return [ALL_POSTS];
  const queries = [...new Set(tag)];
  if (queries.length > LIMITS.reportTags) throw invalidSetting(`A report takes up to ${LIMITS.reportTags} tags`);
  for (const query of queries) requireQuery(query);
  return queries.map((query) => ({
    name: query,
    tag: { id: query, query, isToward: toward, ignoresAccents: ignoreAccents },
  }));
}

function cannotWrite(path: string, cause: unknown): never {
  throw new TagpulseError('invalid_file', `Cannot write the report to ${path}: ${messageOf(cause)}`, { cause });
}

/** Before the reading, which may take minutes. */
async function checkOutput(files: readonly string[], { out, model, corrections, rejects }: ReportFlags): Promise<void> {
  await refuseToOverwrite(
    '--out',
    out,
    [...files, model, corrections].filter((path) => path !== undefined),
  );
  if (rejects !== undefined && resolve(rejects) === resolve(out))
    throw invalidSetting('--out and --rejects name the same file');
  const existing = await stat(out).catch(() => undefined);
  if (out === '' || out === '-' || existing?.isFile() === false)
    throw invalidSetting(`--out must name a file, not "${out}"`);
  await access(dirname(out), constants.W_OK).catch((error) => cannotWrite(out, error));
}

function scoring(subjects: readonly Subject[], scorer: Scorer): (posts: FilePost[]) => Promise<SpooledPost[]> {
  const matcher = new TagMatcher(
    subjects.map(({ tag }) => ({
      query: tag?.query ?? '*',
      accents: tag?.ignoresAccents ? 'ignore' : 'exact',
      sentiment: tag?.isToward ? 'toward' : 'post',
    })),
    detectedLangOf,
  );
  const tokens = new Tokens();
  return async (posts) => {
    const all = posts.map((post) => {
      const matches = matcher.match(post, tokenize(post.text, tokens));
      return { post, matches, targets: matcher.targetsOf(post, matches) };
    });
    const matched = all.filter(({ matches }) => matches.length > 0);
    const scores = await scorePosts(
      scorer,
      matched.map(({ post, targets }) => ({ ...post, targets, isMatched: true })),
    );
    let next = 0;
    return all.map(({ post, matches }) => {
      const { verdict, model } = matches.length > 0 ? scores[next++] : {};
      return {
        post,
        model,
        matches: matches.map((subject, at) => ({ subject, verdict: verdict?.toward?.[at] ?? verdict })),
      };
    });
  };
}

function askedSpan({ from, to, last }: ReportFlags, extent: Span | undefined): Partial<Span> {
  if ((from ?? to ?? last) === undefined) return {};
  if (!extent) throw invalidSetting('--from, --to and --last need posts with times, and there are none');
  if (last === undefined) return { from, to };
  const end = to ?? roundOut(extent).to;
  return { from: Math.max(EARLIEST_TIME, end - last), to: end };
}

function nameOf(files: readonly string[]): string {
  const names = files.slice(0, FILES_NAMED).map((file) => (file === '-' ? 'standard input' : basename(file)));
  return names.join(', ') + (files.length > FILES_NAMED ? ` and ${files.length - FILES_NAMED} more` : '');
}

function notesOn({ extent, undated }: PostSpool, { from, to }: Partial<Span>, rejected: number): string[] {
  const fate =
    (from ?? to) === undefined ? 'in the totals, stories and top posts, but in no chart or comparison' : 'left out';
  return [
    rejected > 0 && `${plural(rejected, 'row')} could not be read.`,
    extent !== undefined && undated > 0 && `Posts without a believable time are ${fate}: ${plural(undated, 'post')}.`,
  ].filter((note) => note !== false);
}
