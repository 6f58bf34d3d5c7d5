import { gunzipSync, gzipSync } from 'node:zlib';
import { DamageError, fileOf } from '../../core/archive/damage.ts';
import { keyOf, newFileName } from '../../core/archive/keys.ts';
import { matchRows } from '../../core/archive/match-rows.ts';
import { Matches } from '../../core/archive/matches.ts';
import type { RowMask } from '../../core/archive/row-mask.ts';
import { newerFormatError } from '../../core/base/errors.ts';
import { MINUTE, SECOND } from '../../core/base/time.ts';
import type { Segment } from '../../core/ports/catalog.ts';
import { loadMatchRules } from '../../sentiment/match-rules.ts';
import { type Job, type LeaderContext, replaceSegments, type StreamState } from './leader-context.ts';
import { rowsWhere } from './rescoring/segment-rows.ts';

const LOOK_EVERY_MS = 5 * SECOND;
const REST_FACTOR = 200;
/** A file of missed deletions is gzip of the JSON array [format, ...ids]. */
const FORMAT = 1;

export function decodeMissedDeletions(packed: Uint8Array): string[] {
  const [format, ...ids] = JSON.parse(gunzipSync(packed).toString());
  if (format > FORMAT) throw newerFormatError('A list of deletions', format, FORMAT);
  return ids;
}

/** If such a segment is restored, its deleted posts must not come back. False if the catalogue has changed. */
export async function noteMissedDeletions(
  context: LeaderContext,
  state: StreamState,
  damaged: readonly Segment[],
  ids: readonly string[],
): Promise<boolean> {
  if (damaged.length === 0) return true;
  const name = await newFileName(context.store);
  await context.files.write(keyOf('sides', state.stream.name, name), gzipSync(JSON.stringify([FORMAT, ...ids])));
  const addSegments = damaged.map((segment) => ({
    ...segment,
    missedDeletions: [...(segment.missedDeletions ?? []), name],
  }));
  return context.store.changeCatalog({ stream: state.stream.name, removeSegments: damaged, addSegments });
}

/** The entry with matches that can be read. Lost ones are found again; the windows already have them. */
async function withMatches(
  context: LeaderContext,
  { counted, scoring }: StreamState,
  segment: Segment,
): Promise<Segment> {
  const { editor, scorers } = context;
  const described = await editor.describe(segment, segment.matches ? [] : counted);
  if (!segment.matches) return editor.addMatches(described.segment, described.matches);
  try {
    await editor.matchesOf(segment);
    return described.segment;
  } catch (error) {
    if (!(error instanceof DamageError)) throw error;
  }
  const find = async (after: number, upTo: number, rows?: RowMask): Promise<Matches> => {
    const tags = counted.filter(({ series }) => series > after && series <= upTo);
    return (await matchRows(editor.scan(segment, rows), await loadMatchRules(tags, scorers, scoring))).matches;
  };
  const { tagVersion, filling } = segment;
  const found = [await find(0, tagVersion)];
  // A backfill that was under way adds its remaining rows itself, with the scores that it gives their windows.
  const filled = filling && rowsWhere(segment, (row) => row < filling.rows);
  if (filling) found.push(await find(tagVersion, filling.tagVersion, filled));
  const matches = Matches.union(found);
  for (const id of described.matches.listed.keys()) matches.listed.set(id, 0);
  return editor.addMatches({ ...described.segment, matches: [] }, matches);
}

async function takeBack(context: LeaderContext, state: StreamState, segment: Segment): Promise<boolean> {
  const { store, files, editor, logger } = context;
  if (await editor.verify(segment)) return false;
  for (const name of segment.missedDeletions ?? []) {
    const packed = await files.read(keyOf('sides', segment.stream, name));
    if (packed) await store.addDeletions(segment.stream, decodeMissedDeletions(packed));
  }
  const repaired = { ...(await withMatches(context, state, segment)), damage: undefined, missedDeletions: undefined };
  if (await replaceSegments(context, state, [segment], repaired)) {
    logger.info(`The archive file ${fileOf(segment)} can be read again`, {
      file: fileOf(segment),
      stream: segment.stream,
    });
  }
  return true;
}

/** Takes back the damaged segments whose files have been restored. */
export function repair(context: LeaderContext): Job {
  let nextLook = 0;
  let lastTook = 0;
  return async (state) => {
    const started = performance.now();
    if (state.damaged.length === 0 || started < nextLook) return false;
    for (const segment of state.damaged) if (await takeBack(context, state, segment)) return true;
    const took = performance.now() - started;
    // The quicker of two looks, or one busy moment would put off a repair for minutes.
    const rest = Math.max(LOOK_EVERY_MS, Math.min(took, lastTook) * REST_FACTOR);
    lastTook = took;
    nextLook = performance.now() + Math.min(rest, 10 * MINUTE);
    return false;
  };
}
