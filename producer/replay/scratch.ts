import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { ignoring } from '../../core/base/errors.ts';
import { HOUR } from '../../core/base/time.ts';

const ENDING = '.partial';

/** Removes what a killed process left. Another process may be writing in the same folder, so age decides. */
export async function clearScratch(folder: string): Promise<void> {
  for (const name of (await readdir(folder).catch(ignoring('ENOENT'))) ?? []) {
    const path = join(folder, name);
    const stats = name.endsWith(ENDING) && (await stat(path).catch(ignoring('ENOENT')));
    if (stats && Date.now() - stats.mtimeMs > HOUR) await rm(path, { force: true });
  }
}

/** Lends a path on this machine, for a file that `Files.put` will take over once it is whole. */
export async function withScratchFile<T>(folder: string, work: (path: string) => Promise<T>): Promise<T> {
  await mkdir(folder, { recursive: true });
  await clearScratch(folder);
  const path = join(folder, crypto.randomUUID() + ENDING);
  return work(path).finally(() => rm(path, { force: true }));
}
