import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageUrl } from '../../core/base/package-path.ts';

const OFFSET_CHECKS = ['dist/storage/redis/scripts/counting.js', 'dist/storage/sqlite/sqlite-writes.js'];

/** Copies the built package, so that a rebuild cannot disturb a run. Returns the path of its command. */
export function copyBuild(dir: string): string {
  const source = (path: string): string => fileURLToPath(packageUrl(path));
  for (const path of ['dist', 'models', 'package.json']) {
    if (existsSync(source(path))) cpSync(source(path), join(dir, path), { recursive: true, dereference: true });
  }
  symlinkSync(source('node_modules'), join(dir, 'node_modules'));
  return join(dir, 'dist/cli/main.js');
}

/** Breaks a copy on purpose: its stores then take a commit whatever offset they hold. */
export function removeOffsetCheck(dir: string): void {
  for (const path of OFFSET_CHECKS) {
    const code = readFileSync(join(dir, path), 'utf8');
    const broken = code.replace(/return false; \/\/ offset check/, ';').replace(/^.*-- offset check$/m, '');
    if (broken === code) throw new Error(`Found no line marked "offset check" in ${path}`);
    writeFileSync(join(dir, path), broken);
  }
}
