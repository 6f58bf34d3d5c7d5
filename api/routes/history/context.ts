import type { FastifyReply } from 'fastify';
import type { DeletionLists } from '../../../core/archive/deletion-list.ts';
import { TagpulseError } from '../../../core/base/errors.ts';
import { toIso } from '../../../core/base/time.ts';
import type { ArchivedPost, ArchiveExporter, ArchiveReader, SqlRunner } from '../../../core/ports/archive.ts';
import type { ScorerProvider } from '../../../core/ports/scorer.ts';
import type { Retention } from '../../../core/streams/retention.ts';
import type { TimeRange } from '../../../core/windows/read-windows.ts';
import type { WireArchivedPost } from '../../../core/wire/history.ts';
import type { WireStorage } from '../../../core/wire/storage.ts';
import type { ArchiveStories } from '../../../stories/archive/archive-stories.ts';
import type { ApiContext } from '../../context.ts';
import type { StoryLists } from './story-lists.ts';

export interface HistoryOptions extends Pick<ApiContext, 'store' | 'files' | 'settings' | 'logger'> {
  reader: ArchiveReader;
  exporter: ArchiveExporter;
  sql: SqlRunner;
  scorers: ScorerProvider;
  retention: Retention;
  storage(): Promise<WireStorage>;
  /** Aborts when the service begins to stop. */
  signal: AbortSignal;
}

export interface HistoryContext extends HistoryOptions {
  deletionLists: DeletionLists;
  /** For lists that somebody has clicked for. Stories and telling words take longer, so they queue apart. */
  copies: Pick<ArchiveStories, 'fold'>;
  stories: ArchiveStories;
  storyLists: StoryLists;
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

export function toWirePost(post: ArchivedPost): WireArchivedPost {
  return { ...post, time: toIso(post.time) };
}
