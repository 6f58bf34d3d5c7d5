import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageUrl } from '../../core/base/package-path.ts';

/** The folder in the project's cache for what a manifest lists. A changed manifest gets another. */
export function folderFor(name: string, manifest: string): string {
  const digest = createHash('sha256').update(readFileSync(manifest)).digest('hex').slice(0, 12);
  return fileURLToPath(packageUrl(`.cache/${name}-${digest}`));
}

/** Makes the folder if it is missing. It appears whole or not at all. */
export async function fetchOnce(folder: string, fetchInto: (partial: string) => Promise<unknown>): Promise<void> {
  if (existsSync(folder)) return;
  mkdirSync(dirname(folder), { recursive: true });
  const partial = mkdtempSync(`${folder}-partial-`);
  try {
    await fetchInto(partial);
    // Another launcher may have finished first.
    if (!existsSync(folder)) renameSync(partial, folder);
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
}
