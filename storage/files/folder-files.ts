import { mkdir, open, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { ignoring } from '../../core/base/errors.ts';
import type { Files, LocalFiles, StoredFile } from '../../core/ports/files.ts';
import { guardDisk } from './disk-guard.ts';

const ifPresent = ignoring('ENOENT', 'ENOTDIR');

async function sync(path: string, flags: 'r' | 'r+'): Promise<void> {
  const handle = await open(path, flags);
  await handle.sync().finally(() => handle.close());
}

/** Files in a folder, each at the path of its key. */
export class FolderFiles implements Files {
  readonly folder: string;

  constructor(folder: string) {
    this.folder = resolve(folder);
  }

  put(key: string, path: string): Promise<void> {
    return guardDisk(async () => {
      const target = join(this.folder, key);
      const firstMade = await mkdir(dirname(target), { recursive: true });
      await sync(path, 'r+');
      await rename(path, target);
      if (process.platform === 'win32') return;
      // A name is durable only once the folder that holds it is, and so on up to a folder that was there before.
      const outermost = dirname(firstMade ?? target);
      for (let folder = dirname(target); ; folder = dirname(folder)) {
        await sync(folder, 'r');
        if (folder === outermost) return;
      }
    });
  }

  write(key: string, content: Buffer): Promise<void> {
    return guardDisk(async () => {
      // Beside its target, where whoever clears that folder also finds one that a crash left.
      const unfinished = join(this.folder, `${key}.${crypto.randomUUID().slice(0, 8)}.partial`);
      const firstMade = await mkdir(dirname(unfinished), { recursive: true });
      try {
        if (firstMade && process.platform !== 'win32') await sync(dirname(firstMade), 'r');
        await writeFile(unfinished, content);
        await this.put(key, unfinished);
      } catch (error) {
        await rm(unfinished, { force: true });
        throw error;
      }
    });
  }

  read(key: string): Promise<Buffer | undefined> {
    return guardDisk(() => readFile(join(this.folder, key)).catch(ifPresent));
  }

  async hold(keys: readonly string[]): Promise<LocalFiles> {
    return { paths: keys.map((key) => join(this.folder, key)), release() {} };
  }

  list(prefix: string): Promise<StoredFile[]> {
    return guardDisk(async () => {
      const files: StoredFile[] = [];
      for (const name of (await readdir(join(this.folder, prefix)).catch(ifPresent)) ?? []) {
        const stats = await stat(join(this.folder, prefix, name)).catch(ifPresent);
        if (stats?.isDirectory()) for (const file of await this.list(`${prefix}${name}/`)) files.push(file);
        else if (stats) files.push({ key: prefix + name, bytes: stats.size, modifiedAt: stats.mtimeMs });
      }
      return files;
    });
  }

  remove(keys: readonly string[]): Promise<void> {
    return guardDisk(async () => {
      for (const key of keys) await rm(join(this.folder, key), { force: true });
    });
  }

  async ping(): Promise<void> {
    await guardDisk(() => stat(this.folder));
  }

  async close(): Promise<void> {}
}
