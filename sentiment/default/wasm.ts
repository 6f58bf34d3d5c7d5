// Node's types leave WebAssembly out.
declare const WebAssembly: {
  Memory: new (limits: { initial: number }) => { buffer: ArrayBuffer };
  Module: new (binary: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

const PAGE_BYTES = 65_536;

/** Starts a module that imports its memory as `host.memory`. The memory never grows, so views of it stay valid. */
export function instantiate<Exports>(binary: Uint8Array, bytes: number): { exports: Exports; buffer: ArrayBuffer } {
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(binary), { host: { memory } });
  return { exports: exports as Exports, buffer: memory.buffer };
}
