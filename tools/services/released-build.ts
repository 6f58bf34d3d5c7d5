import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageUrl } from '../../core/base/package-path.ts';
import { fetchOnce } from './fetched-folder.ts';
import { runProgram } from './programs.ts';

/** The release that wrote version 1 of every format. */
export const RELEASE_1 = '00752d7';

const ROOT = fileURLToPath(packageUrl('.'));

/** False in a shallow clone or a copy without history. */
export function hasCommit(commit: string): boolean {
  return spawnSync('git', ['-C', ROOT, 'cat-file', '-e', `${commit}^{commit}`]).status === 0;
}

/** Builds an earlier commit with its own dependencies, once, and gives its `dist` folder. */
export async function buildRelease(commit: string): Promise<string> {
  const folder = join(ROOT, '.cache', `release-${commit}`);
  await fetchOnce(folder, async (partial) => {
    console.error(`Building ${commit}...`);
    const source = join(partial, 'source.tar');
    await runProgram('git', ['-C', ROOT, 'archive', '--output', source, commit]);
    await runProgram('tar', ['-xf', source, '-C', partial]);
    rmSync(source);
    await runProgram(process.execPath, [join(partial, 'scripts/setup.mjs'), '--no-web']);
  });
  return join(folder, 'dist');
}
