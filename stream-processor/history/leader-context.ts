import type { DeletionLists } from '../../core/archive/deletion-list.ts';
import type { ArchiveEditor, Rewrite } from '../../core/ports/archive.ts';
import type { CatalogChange, Segment } from '../../core/ports/catalog.ts';
import type { Files } from '../../core/ports/files.ts';
import type { PostLog } from '../../core/ports/log.ts';
import type { Logger } from '../../core/ports/logger.ts';
import type { ScorerProvider } from '../../core/ports/scorer.ts';
import type { Store } from '../../core/ports/store.ts';
import type { Settings, SettingsSnapshot, SettingsStore, Tag } from '../../core/settings/settings.ts';
import { countedTags, tagsIn } from '../../core/settings/tag-scope.ts';
import type { Retention } from '../../core/streams/retention.ts';
import type { StreamRecord } from '../../core/streams/stream.ts';

export interface LeaderOptions {
  store: Store;
  files: Files;
  log: Pick<PostLog, 'ends'>;
  settings: SettingsStore;
  editor: ArchiveEditor;
  scorers: ScorerProvider;
  retention: Retention;
  /** The longest that deleted posts and outdated `tags` lists stay in the files. */
  eraseWithinMs: number;
  logger: Logger;
  signal: AbortSignal;
}

/** What the jobs of one process share while it leads. Its signal also aborts when the lease is lost. */
export interface LeaderContext extends LeaderOptions {
  deletions: DeletionLists;
}

/** One stream's archive as a job finds it. If it has changed since, the catalogue refuses the job's work. */
export class StreamState {
  readonly stream: StreamRecord;
  readonly readable: Segment[];
  readonly damaged: Segment[];
  readonly tagVersion: number;
  readonly settingsRevision: string | undefined;
  readonly scoring: Pick<Settings, 'model' | 'corrections' | 'scoringVersion'>;
  readonly tags: Tag[];
  /** With the removed tags that can still be restored. */
  readonly counted: Tag[];

  /** The settings must have been read after the segments, so that no segment knows a tag that they do not. */
  constructor(stream: StreamRecord, segments: readonly Segment[], { settings, revision }: SettingsSnapshot) {
    const own = segments.filter((segment) => segment.stream === stream.name);
    this.stream = stream;
    this.readable = own.filter(({ damage }) => !damage);
    this.damaged = own.filter(({ damage }) => damage);
    this.tagVersion = settings.tagVersion;
    this.settingsRevision = revision;
    this.scoring = settings;
    this.tags = tagsIn(settings.tags, stream.name);
    this.counted = tagsIn(countedTags(settings), stream.name);
  }

  static async read({ store, settings }: LeaderOptions, stream: StreamRecord): Promise<StreamState> {
    return new StreamState(stream, await store.segments(), await settings.snapshot());
  }

  needsBackfill({ tagVersion }: Segment): boolean {
    return this.counted.some(({ series }) => series > tagVersion);
  }
}

/** Does a short piece of work, if there is any. True if it did, after which the state is out of date. */
export type Job = (state: StreamState) => Promise<boolean>;

/** False if the catalogue refused, because something changed meanwhile. The work is then found and done again. */
export function replaceSegments(
  { store }: LeaderOptions,
  { stream, settingsRevision }: StreamState,
  removeSegments: readonly Segment[],
  replacement: Segment | undefined,
  windows?: CatalogChange['windows'],
): Promise<boolean> {
  const addSegments = replacement ? [replacement] : [];
  return store.changeCatalog({ stream: stream.name, settingsRevision, removeSegments, addSegments, windows });
}

/** One new file with the segments' rows and today's `tags` column. It is not listed yet. */
export function writeReplacement(
  { editor }: LeaderOptions,
  { counted, tags }: StreamState,
  segments: readonly Segment[],
  changes: Partial<Rewrite>,
): Promise<Segment | undefined> {
  const series = counted.map((tag) => tag.series);
  return editor.rewrite(segments, { tags, series, tagVersion: segments[0].tagVersion, ...changes });
}

/** Replaces segments by one new file. Gives what became of them, if it was listed. */
export async function rewriteSegments(
  context: LeaderOptions,
  state: StreamState,
  segments: readonly Segment[],
  changes: Partial<Rewrite> = {},
): Promise<Segment[] | undefined> {
  const rewritten = await writeReplacement(context, state, segments, changes);
  if (!(await replaceSegments(context, state, segments, rewritten))) return undefined;
  return rewritten ? [rewritten] : [];
}

/** The job, with a rest after each time that it finds nothing to do. */
export function resting(restMs: number, job: Job): Job {
  let idleAt = -Infinity;
  return async (state) => {
    if (performance.now() - idleAt < restMs) return false;
    if (await job(state)) return true;
    idleAt = performance.now();
    return false;
  };
}
