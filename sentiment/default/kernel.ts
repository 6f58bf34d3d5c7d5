import { readFileSync } from 'node:fs';
import { packageUrl } from '../../core/base/package-path.ts';

// Node's types leave WebAssembly out.
declare const WebAssembly: {
  Memory: new (limits: { initial: number }) => { buffer: ArrayBuffer };
  Module: new (binary: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

export const KERNEL_PATH = 'models/network.wasm';
const PAGE_BYTES = 65_536;

/** See network.wat. */
export interface Kernel {
  pool(words: number, wordsEnd: number, scale: number, pooled: number): void;
  toward(
    words: number,
    wordsEnd: number,
    target: number,
    pooled: number,
    units: number,
    unitsEnd: number,
    weights: number,
  ): void;
  hidden(inputs: number, units: number, unitsEnd: number, weights: number): void;
  output(units: number, logits: number, weights: number): void;
}

/** Starts a kernel with a memory of its own. That never grows, so views of it stay valid. */
export function startKernel(bytes: number): { kernel: Kernel; buffer: ArrayBuffer } {
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
  const module = new WebAssembly.Module(readFileSync(packageUrl(KERNEL_PATH)));
  return { kernel: new WebAssembly.Instance(module, { host: { memory } }).exports as Kernel, buffer: memory.buffer };
}
