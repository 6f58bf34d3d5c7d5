import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import wabt from 'wabt';
import { packageUrl } from '../../core/base/package-path.ts';
import { KERNEL_PATH } from '../../sentiment/default/kernel.ts';

export async function assembleNetwork(): Promise<Uint8Array> {
  const source = readFileSync(packageUrl('sentiment/default/network.wat'), 'utf8');
  const module = (await wabt()).parseWat('network.wat', source, { simd: true });
  module.validate();
  return module.toBinary({}).buffer;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(packageUrl(KERNEL_PATH), await assembleNetwork());
