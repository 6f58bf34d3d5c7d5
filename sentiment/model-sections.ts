import { newerFormatError, TagpulseError } from '../core/base/errors.ts';

/** Reads a shipped model's file, which is arrays as they lie in (little-endian) memory, so that loading parses nothing. */
export class ModelSections {
  readonly #name: string;
  readonly #file: Uint8Array;
  #used = 0;

  /** The file opens with `magic` and its format's version. */
  constructor(name: string, file: Uint8Array, magic: number, format: number) {
    this.#name = name;
    this.#file = file.byteOffset % 4 === 0 ? file : new Uint8Array(file);
    const [foundMagic, foundFormat] = this.integers(2);
    if (foundMagic !== magic) throw this.#damaged();
    if (foundFormat > format) throw newerFormatError(name, foundFormat, format);
  }

  bytes(length: number): Uint8Array {
    return new Uint8Array(this.#file.buffer, this.#take(length), length);
  }

  integers(length: number): Int32Array {
    return new Int32Array(this.#file.buffer, this.#take(length * 4), length);
  }

  requireEnd(): void {
    if (this.#used !== this.#file.length) throw this.#damaged();
  }

  #take(bytes: number): number {
    if (bytes < 0 || this.#used + bytes > this.#file.length) throw this.#damaged();
    this.#used += bytes;
    return this.#file.byteOffset + this.#used - bytes;
  }

  #damaged(): TagpulseError {
    return new TagpulseError('invalid_model', `${this.#name}'s file is damaged. Install Tagpulse again.`);
  }
}
