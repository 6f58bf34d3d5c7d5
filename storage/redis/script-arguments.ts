import { LIMITS } from '../../core/base/limits.ts';
import type { CatalogChange } from '../../core/ports/catalog.ts';
import type { Commit, Hint } from '../../core/ports/store.ts';
import { type Chunk, type LooseSheet, PACK_KEY, type Reference, type WindowChanges } from '../../core/ports/windows.ts';
import { documentHint } from '../hint-listeners.ts';
import { storedMoves } from '../stored-offsets.ts';
import type { Argument } from './packed-arguments.ts';

// The arguments of the larger scripts, in the order in which scripts/ takes them.

export function list(items: readonly string[]): Argument[] {
  return [items.length, ...items];
}

export function commitArguments({ settingsRevision, offsets, streams, seenLimit, deadLetters }: Commit): Argument[] {
  const moves = storedMoves(offsets);
  const args: Argument[] = [moves.length];
  for (const { key, from, to } of moves) args.push(key, from, to);
  args.push(settingsRevision ?? '', Date.now(), seenLimit, streams.length);
  for (const { stream, posts, duplicates, firstTime, lastTime, seen, pending, windows } of streams) {
    args.push(stream, posts, duplicates, firstTime ?? '', lastTime ?? '', seen.length);
    for (const { partition, fingerprints } of seen) args.push(partition, fingerprints);
    if (pending) args.push(1, JSON.stringify(pending.batch), pending.note);
    else args.push(0);
    pushWindows(args, windows);
  }
  return args.concat(list(deadLetters.map((letter) => JSON.stringify(letter))), LIMITS.deadLetters);
}

export function catalogArguments(change: CatalogChange): Argument[] {
  const { stream, settingsRevision = '', removeBatches = [], removeSegments = [], addSegments = [], windows } = change;
  const old = removeSegments.flatMap((segment) => [segment.name, JSON.stringify(segment)]);
  const args = [stream, settingsRevision, ...list(removeBatches), ...list(old), ...list(documentArguments(change))];
  args.push(addSegments.length);
  for (const segment of addSegments) args.push(segment.name, JSON.stringify(segment));
  args.push(windows ? 1 : 0);
  if (windows) pushWindows(args, windows);
  args.push(JSON.stringify({ type: 'catalog', stream } satisfies Hint));
  return args;
}

function documentArguments({ document }: CatalogChange): string[] {
  if (!document) return [];
  const { collection, key, json, revision } = document;
  return [collection, key, json, revision, crypto.randomUUID(), hintFor(collection)];
}

export function hintFor(collection: string): string {
  return JSON.stringify(documentHint(collection)) ?? '';
}

export function pushChunks(args: Argument[], chunks: readonly Chunk[]): void {
  args.push(chunks.length);
  for (const { block, data } of chunks) args.push(block, data);
}

/** First the samples that are probably new, which are stored many at a time, and then the other references. */
export function pushReferences(args: Argument[], references: readonly Reference[]): void {
  const isFresh = ([key, change, body]: Reference): boolean => change > 0 && Boolean(body) && key[0] !== PACK_KEY;
  const [fresh, others] = [references.filter(isFresh), references.filter((reference) => !isFresh(reference))];
  args.push(fresh.length);
  for (const [key, change, body] of fresh) args.push(key, `${change} ${body}`);
  args.push(others.length);
  for (const [key, change, body] of others) args.push(key, change, body && change > 0 ? `${change} ${body}` : '');
}

export function pushSheets(args: Argument[], sheets: readonly LooseSheet[]): void {
  args.push(sheets.length);
  for (const { key, dueAt } of sheets) args.push(dueAt, key);
}

function pushWindows(args: Argument[], { timelines, references, sheets, hint }: WindowChanges): void {
  args.push(timelines.length);
  for (const { series, step, chunks } of timelines) {
    args.push(series, step);
    pushChunks(args, chunks);
  }
  pushReferences(args, references);
  pushSheets(args, sheets);
  args.push(JSON.stringify(hint));
}
