import { createHash, randomBytes } from 'node:crypto';
import { Collection } from '../documents/collection.ts';
import type { DocumentStore } from '../ports/store.ts';

/** The archive's folders among the shared files. Each has a folder for each stream. */
export const AREAS = {
  /** With no `.parquet` ending, because some are replaced or not yet listed. */
  segments: 'archive/_parts/',
  sides: 'archive/_sides/',
  packs: 'archive/_samples/',
} as const;
export type Area = keyof typeof AREAS;

const PLAIN_NAME = /^(?!(?:con|prn|aux|nul|com\d|lpt\d)$)[a-z\d][a-z\d_-]*$/;

/** Distinct for each stream, even where file names ignore case, and never one that Parquet readers skip. */
export function streamFolder(stream: string): string {
  if (PLAIN_NAME.test(stream)) return stream;
  const readable = stream.toLowerCase().replace(/[^a-z\d]/g, '') || 'stream';
  return `${readable}~${createHash('sha256').update(stream).digest('hex').slice(0, 12)}`;
}

export function keyOf(area: Area, stream: string, name: string): string {
  return `${AREAS[area]}${streamFolder(stream)}/${name}`;
}

/** Later names sort after earlier ones. */
export function uniqueName(): string {
  return `${Date.now().toString(36)}-${randomBytes(6).toString('hex')}`;
}

/** How the names of this store's files start. An emptied store gets a new mark, so it never takes the old archive for waste. */
export async function ownMark(store: DocumentStore): Promise<string> {
  const marks = new Collection<string>(store, '_archive');
  return `${await marks.update('id', (id) => (id ? undefined : crypto.randomUUID().slice(0, 8)))}-`;
}

export async function newFileName(store: DocumentStore): Promise<string> {
  return (await ownMark(store)) + uniqueName();
}
