import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { modelError } from './model-name.ts';

/** They take 300 MB, so only those who use such a model install them. */
export const RUNTIME_PACKAGES = { 'onnxruntime-node': '1.31.1', '@huggingface/tokenizers': '0.2.0' } as const;
type RuntimePackage = keyof typeof RUNTIME_PACKAGES;

/** Holds the runtime and the downloads. It lies outside the package, which may be read-only and which npm replaces. */
export function homeFolder(): string {
  const { TAGPULSE_HF_HOME, XDG_CACHE_HOME } = process.env;
  return resolve(TAGPULSE_HF_HOME || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'tagpulse'));
}

/** npm's arguments. The install script is skipped: it only fetches libraries for GPUs. */
export function installArguments(folder: string): string[] {
  const packages = Object.entries(RUNTIME_PACKAGES).map(([name, version]) => `${name}@${version}`);
  return ['install', '--prefix', folder, '--ignore-scripts', ...packages];
}

function findPackage(name: RuntimePackage): string {
  const folder = join(homeFolder(), 'runtime');
  try {
    return createRequire(import.meta.url).resolve(name, { paths: [folder, import.meta.dirname] });
  } catch (error) {
    const command = `npm ${installArguments(/^[\w/.-]+$/.test(folder) ? folder : `"${folder}"`).join(' ')}`;
    throw modelError(`Hugging Face models need a runtime of 300 MB that is not installed. Run:\n  ${command}`, error);
  }
}

export function assertRuntime(): void {
  for (const name of Object.keys(RUNTIME_PACKAGES)) findPackage(name as RuntimePackage);
}

export function requireRuntime<Exports>(name: RuntimePackage): Exports {
  return createRequire(import.meta.url)(findPackage(name));
}
