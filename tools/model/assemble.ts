import { readFileSync } from 'node:fs';
import wabt from 'wabt';
import { packageUrl } from '../../core/base/package-path.ts';

export async function assemble(source: string): Promise<Uint8Array> {
  const module = (await wabt()).parseWat('source.wat', source, { simd: true });
  module.validate();
  return module.toBinary({}).buffer;
}

export function assembleNetwork(): Promise<Uint8Array> {
  return assemble(readFileSync(packageUrl('sentiment/default/network.wat'), 'utf8'));
}
