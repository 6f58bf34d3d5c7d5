import { statfs } from 'node:fs/promises';
import { readUsage } from '../core/archive/usage.ts';
import type { Store } from '../core/ports/store.ts';
import type { WireStorage } from '../core/wire/storage.ts';
import type { ServiceSettings } from './settings.ts';

export async function readStorage({ dataDir, s3, history }: ServiceSettings, store: Store): Promise<WireStorage> {
  const disk = s3 ? undefined : await statfs(dataDir);
  const usage = await readUsage(store, disk && disk.bavail * disk.bsize);
  return { ...usage, archive: history.archive, filesIn: s3 ? 's3' : 'folder' };
}
