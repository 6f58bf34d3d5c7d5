import type { FastifyReply } from 'fastify';
import { TagpulseError } from '../../../core/base/errors.ts';
import { toIso } from '../../../core/base/time.ts';
import type {
  ArchivedPost,
  ArchiveExporter,
  ArchiveReader,
  PostFilter,
  Selection,
  SqlRunner,
} from '../../../core/ports/archive.ts';
import type { Store } from '../../../core/ports/store.ts';
import type { SettingsStore } from '../../../core/settings/settings.ts';
import { requireTag } from '../../../core/settings/tags.ts';
import type { Retention } from '../../../core/streams/retention.ts';
import { requireStream } from '../../../core/streams/stream.ts';
import type { TimeRange } from '../../../core/windows/read-windows.ts';
import type { WireArchivedPost } from '../../../core/wire/history.ts';

const MAX_PENDING_DELETIONS = 1_000_000;

export interface HistoryOptions {
  store: Store;
  settings: SettingsStore;
  reader: ArchiveReader;
  exporter: ArchiveExporter;
  sql: SqlRunner;
  retention: Retention;
  /** Aborts when the service begins to stop. */
  signal: AbortSignal;
}

/** Aborts when the client has left or the service stops, so that no query runs on for nobody. */
export function whileWanted(reply: FastifyReply, stopping: AbortSignal): AbortSignal {
  const wanted = new AbortController();
  const end = (): void => wanted.abort(new TagpulseError('unavailable', 'The query was cancelled.'));
  if (stopping.aborted || reply.raw.destroyed) end();
  else stopping.addEventListener('abort', end);
  reply.raw.once('close', () => {
    stopping.removeEventListener('abort', end);
    end();
  });
  return wanted.signal;
}

export function requireOrdered({ from = -Infinity, to = Infinity }: TimeRange): void {
  if (from > to) throw new TagpulseError('invalid_request', '"from" must not be after "to"');
}

/** Read this before the parts: a purge replaces the parts first, and only then forgets the ids. */
export async function pendingDeletions(store: Store, stream: string): Promise<string[]> {
  return (await store.deletions(stream, MAX_PENDING_DELETIONS)).map(({ id }) => id);
}

export async function selectPosts(
  { store, settings, signal }: HistoryOptions,
  { params: { stream }, query: filter }: { params: { stream: string }; query: PostFilter },
  reply: FastifyReply,
): Promise<Selection> {
  await requireStream(store, stream);
  requireOrdered(filter);
  const { from = -Infinity, to = Infinity } = filter;
  // In a part that still waits for its backfill, the tag's id may stand for an earlier query.
  const series = filter.tag ? requireTag(await settings.read(), filter.tag).series : 0;
  const deletedIds = await pendingDeletions(store, stream);
  const parts = (await store.parts()).filter(
    (part) => part.stream === stream && part.tagVersion >= series && part.lastTime >= from && part.firstTime < to,
  );
  return { parts, deletedIds, filter, signal: whileWanted(reply, signal) };
}

export function toWirePost(post: ArchivedPost): WireArchivedPost {
  return { ...post, time: toIso(post.time) };
}
