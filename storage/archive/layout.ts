import { createHash, randomBytes } from 'node:crypto';
import { constants } from 'node:fs';
import { copyFile, link, mkdir, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { newerFormatError } from '../../core/base/errors.ts';
import type { ArchivePart } from '../../core/ports/store.ts';

export const ARCHIVE_FORMAT = 1;
export const FORMAT_KEY = 'tagpulse_format';

const PLAIN_NAME = /^(?!(?:con|prn|aux|nul|com\d|lpt\d)$)[a-z\d][a-z\d_-]*$/;

/** Distinct for each stream, even where file names ignore case, and never one that Parquet readers skip. */
export function streamFolder(stream: string): string {
  if (PLAIN_NAME.test(stream)) return stream;
  const readable = stream.toLowerCase().replace(/[^a-z\d]/g, '') || 'stream';
  return `${readable}~${createHash('sha256').update(stream).digest('hex').slice(0, 12)}`;
}

export function uniqueName(): string {
  return `${Date.now().toString(36)}-${randomBytes(6).toString('hex')}`;
}

/**
 * The real files are in `_parts/`, with no `.parquet` ending, because some of them are unfinished or replaced.
 * `v1/` has a link to each current one, so that outside readers see every post once.
 */
export class ArchiveLayout {
  readonly root: string;
  readonly parts: string;
  readonly published: string;
  readonly scratch: string;

  constructor(root: string) {
    this.root = resolve(root);
    this.parts = join(this.root, '_parts');
    this.published = join(this.root, `v${ARCHIVE_FORMAT}`);
    this.scratch = join(this.root, '_scratch');
  }

  fileOf({ stream, name }: Pick<ArchivePart, 'stream' | 'name'>): string {
    return join(this.parts, streamFolder(stream), name);
  }

  /** Makes a folder for one job's temporary files. The caller removes it. */
  async makeScratch(): Promise<string> {
    const folder = join(this.scratch, uniqueName());
    await mkdir(folder, { recursive: true });
    return folder;
  }

  async refuseNewer(): Promise<void> {
    const versions = (await namesIn(this.root)).map((name) => Number(/^v(\d+)$/.exec(name)?.[1] ?? 0));
    const newest = Math.max(...versions);
    if (newest > ARCHIVE_FORMAT) throw newerFormatError(`The archive in ${this.root}`, newest, ARCHIVE_FORMAT);
  }
}

export async function namesIn(folder: string): Promise<string[]> {
  try {
    return await readdir(folder);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return [];
    throw error;
  }
}

export function remove(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true });
}

/** Some file systems have no hard links. There the copy appears whole or not at all. */
export async function linkOrCopy(from: string, to: string): Promise<void> {
  try {
    await link(from, to);
  } catch {
    const unfinished = join(dirname(to), `.${basename(to)}.copying`);
    await copyFile(from, unfinished, constants.COPYFILE_FICLONE);
    await rename(unfinished, to);
  }
}
