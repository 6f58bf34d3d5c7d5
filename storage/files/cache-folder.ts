import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import Libsql from 'libsql';

/** Gives the function that unlocks, or undefined if the folder has an owner. A lock dies with its process. */
function tryLock(folder: string): (() => void) | undefined {
  const db = new Libsql(join(folder, 'lock'));
  try {
    db.exec('PRAGMA busy_timeout = 0; PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE');
  } catch (error) {
    db.close();
    if ((error as { code?: string }).code === 'SQLITE_BUSY') return undefined;
    throw error;
  }
  return () => {
    db.exec('COMMIT');
    db.close();
  };
}

/**
 * The place of one cache. Several threads and processes may use one data folder, so each locks the first free one of
 * `cache/0`, `cache/1` and so on, and touches another only while it holds that one's lock.
 */
export class CacheFolder {
  /** Where the copies go. It does not outlast its owner. */
  readonly path: string;
  readonly #unlock: () => void;

  private constructor(folder: string, unlock: () => void) {
    this.path = join(folder, 'copies');
    this.#unlock = unlock;
  }

  static async claim(root: string): Promise<CacheFolder> {
    for (let number = 0; ; number++) {
      const folder = join(root, String(number));
      await mkdir(folder, { recursive: true });
      const unlock = tryLock(folder);
      if (!unlock) continue;
      const claimed = new CacheFolder(folder, unlock);
      await claimed.#empty();
      return claimed;
    }
  }

  /** Removes the copies of owners that were killed. */
  static async clearAbandoned(root: string): Promise<void> {
    for (const name of (await readdir(root)).filter((each) => /^\d+$/.test(each))) {
      const unlock = tryLock(join(root, name));
      if (unlock) await new CacheFolder(join(root, name), unlock).close();
    }
  }

  close(): Promise<void> {
    return this.#empty().finally(this.#unlock);
  }

  #empty(): Promise<void> {
    return rm(this.path, { recursive: true, force: true, maxRetries: 3 });
  }
}
