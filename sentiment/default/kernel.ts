import { readFileSync } from 'node:fs';
import { packageUrl } from '../../core/base/package-path.ts';
import type { Weights } from './model-file.ts';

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

/** Where the layers' weights lie in a kernel's memory, after the table. The first layer's inputs follow, at `pooled`. */
export function layOutWeights({
  table,
  hidden,
  output,
}: Weights): Record<'hiddenWeights' | 'outputWeights' | 'pooled', number> {
  const outputWeights = table.byteLength + hidden.byteLength;
  return { hiddenWeights: table.byteLength, outputWeights, pooled: outputWeights + output.byteLength };
}

/** Starts a kernel with the weights in a memory of its own. That never grows, so views of it stay valid. */
export function startKernel(weights: Weights, bytes: number): { kernel: Kernel; buffer: ArrayBuffer } {
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
  const { hiddenWeights, outputWeights } = layOutWeights(weights);
  const content = new Uint8Array(memory.buffer);
  content.set(weights.table);
  content.set(weights.hidden, hiddenWeights);
  content.set(weights.output, outputWeights);
  const module = new WebAssembly.Module(readFileSync(packageUrl(KERNEL_PATH)));
  return { kernel: new WebAssembly.Instance(module, { host: { memory } }).exports as Kernel, buffer: memory.buffer };
}
