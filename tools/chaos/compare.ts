import { toIso } from '../../core/base/time.ts';
import type { SqlResult } from '../../core/wire/sql.ts';
import type { WireStream } from '../../core/wire/streams.ts';
import type { WindowsPage, WireWindow } from '../../core/wire/windows.ts';
import type { ApiClient } from './api-client.ts';
import { Differences } from './differences.ts';
import { queryOf, type Reference, type ReferenceTag } from './reference.ts';

const STEPS = { '5s': 5000, '1m': 60_000, '15m': 900_000, '1h': 3_600_000, '1d': 86_400_000 };
const ROWS_PER_QUERY = 50_000;

type ArchivedRow = [id: string, time: string, text: string, score: number | null, tags: string[]];
type TagScoresRow = [id: string, scores: Array<{ tag: string; score: number | null; label: string | null }>];

function inScoreUnits(score: number): number {
  return Math.round(score * 10_000);
}

async function readWindows(client: ApiClient, path: string): Promise<Map<number, WireWindow>> {
  const windows = new Map<number, WireWindow>();
  for (let cursor: string | null = ''; cursor !== null; ) {
    const page: WindowsPage = await client.get(cursor ? `${path}&cursor=${encodeURIComponent(cursor)}` : path);
    for (const window of page.windows) windows.set(Date.parse(window.start), window);
    cursor = page.next;
  }
  return windows;
}

/** The rows of each id, which is the query's first column. */
async function rowsById<Row extends [string, ...unknown[]]>(
  client: ApiClient,
  query: string,
): Promise<Map<string, Row[]>> {
  const byId = new Map<string, Row[]>();
  for (let offset = 0; ; offset += ROWS_PER_QUERY) {
    const { rows, lacks } = await client.post<SqlResult>('/api/sql', {
      sql: `${query} LIMIT ${ROWS_PER_QUERY} OFFSET ${offset}`,
    });
    if (lacks?.some((lack) => lack !== 'expired')) throw new Error(`The archive is incomplete: ${lacks.join(', ')}`);
    for (const row of rows as Row[]) byId.set(row[0], [...(byId.get(row[0]) ?? []), row]);
    if (rows.length < ROWS_PER_QUERY) return byId;
  }
}

export function readArchive(client: ApiClient, stream: string): Promise<Map<string, ArchivedRow[]>> {
  return rowsById(client, `SELECT id, time, text, score, tags FROM posts WHERE stream = '${stream}' ORDER BY id`);
}

function readTagScores(client: ApiClient, stream: string): Promise<Map<string, TagScoresRow[]>> {
  const scores = 'list({tag: tag, score: score, label: sentiment} ORDER BY tag)';
  return rowsById(client, `SELECT id, ${scores} FROM post_tags WHERE stream = '${stream}' GROUP BY id ORDER BY id`);
}

/** Compares all that a settled service holds with the reference. */
export async function compare(client: ApiClient, reference: Reference): Promise<Differences> {
  const differences = new Differences();
  const isDeleted = (id: string): boolean => reference.removals.get(id)?.reason === 'deleted';

  async function compareWindows(stream: string, tag: ReferenceTag, step: string, stepMs: number): Promise<void> {
    const all = await readWindows(client, `/api/streams/${stream}/windows?tag=${tag.id}&step=${step}`);
    const allExpected = reference.windows(stream, tag, step, stepMs);
    for (const start of new Set([...allExpected.keys(), ...all.keys()])) {
      const [found, expected] = [all.get(start), allExpected.get(start)];
      const what = `${step} window ${toIso(start)} of "${queryOf(tag.words)}" in ${stream}`;
      if (!differences.count(what, found?.count ?? 0, expected?.count ?? 0) || !found || !expected) continue;
      const { negative, neutral, positive, samples } = found;
      const scoreSum = (found.avgSentiment ?? 0) * found.scored;
      differences.content(
        what,
        [negative, neutral, positive, inScoreUnits(scoreSum)],
        [expected.negative, expected.neutral, expected.positive, inScoreUnits(expected.scoreSum)],
      );
      // Which post takes a deleted sample's place depends on when the deletion came.
      if (!isDeleted(expected.first.id)) differences.content(`first of ${what}`, samples[0]?.id, expected.first.id);
      if (!isDeleted(expected.last.id)) differences.content(`last of ${what}`, samples.at(-1)?.id, expected.last.id);
      for (const { id, text, score } of samples) {
        if (reference.removals.get(id)?.reason === 'expired') continue;
        const post = isDeleted(id) ? undefined : reference.streams.get(stream)?.get(id);
        const wanted = post && [post.text, reference.verdict(post, tag)?.score ?? null];
        differences.content(`sample ${id} of ${what}`, [text, score], wanted);
      }
    }
  }

  const streams = await client.get<WireStream[]>('/api/streams');
  for (const [stream, counted] of reference.streams) {
    const posts = reference.archived(stream);
    differences.count(`posts in ${stream}`, streams.find(({ name }) => name === stream)?.posts ?? 0, counted.size);
    const [archive, tagScores] = await Promise.all([readArchive(client, stream), readTagScores(client, stream)]);
    for (const id of new Set([...posts.keys(), ...archive.keys()])) {
      const [rows, post] = [archive.get(id) ?? [], posts.get(id)];
      const what = `archive rows of ${id} in ${stream}`;
      if (!differences.count(what, rows.length, post ? 1 : 0) || !post) continue;
      const [[, time, text, score, tags]] = rows;
      const expectedTags = reference.tagsOf(stream, post).sort((a, b) => (a.id < b.id ? -1 : 1));
      differences.content(
        what,
        [Date.parse(time), text, score, tags.toSorted()],
        [post.time, post.text, reference.verdict(post)?.score ?? null, expectedTags.map((tag) => tag.id)],
      );
      const expectedScores = expectedTags.map((tag) => {
        const { score = null, label = null } = reference.verdict(post, tag) ?? {};
        return { tag: tag.id, score, label };
      });
      differences.content(`tags' scores of ${id} in ${stream}`, tagScores.get(id)?.[0][1] ?? [], expectedScores);
    }
    for (const tag of reference.tagsIn(stream)) {
      for (const [step, stepMs] of Object.entries(STEPS)) await compareWindows(stream, tag, step, stepMs);
    }
  }

  const letters = await client.get<Array<{ partition: number; offset: number }>>('/api/dead-letters');
  const places = letters.map(({ partition, offset }) => `${partition}:${offset}`);
  differences.content('dead letters', places.sort(), reference.badRecords.toSorted());
  return differences;
}
