import { mkdir, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import { fileOf } from '../../../core/archive/damage.ts';
import { streamFolder } from '../../../core/archive/keys.ts';
import { ignoring } from '../../../core/base/errors.ts';
import { groupBy } from '../../../core/base/lists.ts';
import type { Catalog } from '../../../core/ports/catalog.ts';
import type { Files } from '../../../core/ports/files.ts';
import { type ArchiveLayout, linkOrCopy, namesIn, remove } from '../layout.ts';

export async function removeIfEmpty(folder: string): Promise<void> {
  await rmdir(folder).catch(ignoring('ENOENT', 'ENOTEMPTY', 'EEXIST', 'ENOTDIR'));
}

/** Links each readable segment into its stream's public folder. A bucket has no links, and so no such folders. */
export async function publish({
  layout,
  files,
  store,
}: {
  layout: ArchiveLayout;
  files: Files;
  store: Catalog;
}): Promise<void> {
  if (!files.folder) return;
  const readable = (await store.segments()).filter(({ damage }) => !damage);
  const byFolder = groupBy(readable, ({ stream }) => streamFolder(stream));
  for (const name of new Set([...(await namesIn(layout.published)), ...byFolder.keys()])) {
    const folder = join(layout.published, name);
    const wanted = new Map(byFolder.get(name)?.map((segment) => [`${segment.name}.parquet`, segment]));
    // Old links go first: for an instant a reader may miss a post, but it never sees one twice.
    for (const link of await namesIn(folder)) {
      if (!wanted.delete(link) && /\.parquet(\.copying)?$/.test(link)) await remove(join(folder, link));
    }
    if (!byFolder.has(name)) await removeIfEmpty(folder);
    if (wanted.size > 0) await mkdir(folder, { recursive: true });
    for (const [link, segment] of wanted) {
      // The sweep reports a missing segment. Here it must not hold up the others.
      await linkOrCopy(join(files.folder, fileOf(segment)), join(folder, link)).catch(ignoring('ENOENT'));
    }
  }
}
