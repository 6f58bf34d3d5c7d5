import type { Retagging, ScannedPost } from '../../core/ports/archive.ts';
import type { ArchivePart, WindowChanges } from '../../core/ports/store.ts';
import { TagMatcher } from '../../core/query/matcher.ts';
import type { SettingsSnapshot, Tag } from '../../core/settings/settings.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import { Tokens } from '../../core/text/tokens.ts';
import { type Sample, toSample } from '../../core/windows/window.ts';
import { BackfillWindows } from './backfill-windows.ts';
import { type LeaderContext, swap } from './leader-context.ts';

/** Storing windows holds the event loop, so a part that gives more than this is done in pieces. */
const WINDOWS_PER_SWAP = 30_000;
const MIN_PIECE_ROWS = 512;

interface Matches {
  /** How many of the part's first rows were read. */
  rows: number;
  gains: Retagging['gains'];
  windows: BackfillWindows;
}

function sampleOf(post: ScannedPost, text: string): Sample {
  const { id, time, author, source, score, sentiment } = post;
  const verdict = score !== null && sentiment !== null ? { score, label: sentiment } : undefined;
  return toSample({ id, time, text, author, source }, verdict);
}

async function match({ writer, signal }: LeaderContext, part: ArchivePart, tags: readonly Tag[]): Promise<Matches> {
  const matches: Matches = { rows: 0, gains: [], windows: new BackfillWindows(part.stream) };
  if (tags.length === 0) return { ...matches, rows: part.rows };
  const matcher = new TagMatcher(tags);
  const tokens = new Tokens();
  for await (const posts of writer.scan(part)) {
    signal.throwIfAborted();
    for (const post of posts) {
      if (matches.windows.size >= WINDOWS_PER_SWAP && matches.rows >= MIN_PIECE_ROWS) return matches;
      const row = matches.rows++;
      const { text } = post;
      const found = matcher.match(post, tokenize(text, tokens));
      if (found.length === 0) continue;
      const sample = sampleOf(post, text);
      for (const index of found) matches.windows.add(tags[index].series, sample, !post.textExpired);
      matches.gains.push({ row, tags: found.map((index) => tags[index].id) });
    }
  }
  return matches;
}

/**
 * Brings one part up to the current tags. Its version says which tags it has been counted for, and the new part
 * lands together with the windows of the others, so a post counts once whenever the process dies. Gives the
 * windows that it stored.
 */
export async function backfillPart(
  term: LeaderContext,
  part: ArchivePart,
  { settings, revision }: SettingsSnapshot,
): Promise<WindowChanges | undefined> {
  const { writer } = term;
  const counted = new Set(settings.tags.filter((tag) => tag.series <= part.tagVersion).map((tag) => tag.id));
  const uncounted = settings.tags.filter((tag) => !counted.has(tag.id));
  const matches = await match(term, part, uncounted);
  const { rows, gains } = matches;
  const windows = matches.windows.changes();
  const keeps = (id: string): boolean => counted.has(id);
  const addParts = [await writer.retag(part, { tagVersion: settings.tagVersion, rows, gains, keeps })];
  // Cutting up all the rest at once saves rewriting it for each piece. A margin makes a second cut rare.
  const pieceRows = Math.ceil(rows * 0.8);
  for (let row = rows; row < part.rows; row += pieceRows) {
    term.signal.throwIfAborted();
    addParts.push(await writer.slice(part, row, pieceRows));
  }
  const change = { stream: part.stream, settingsRevision: revision, removeParts: [part.name], addParts, windows };
  return (await swap(term, change)) ? windows : undefined;
}
