import { SourceFailure } from '../failure.ts';

const MAX_LINE_LENGTH = 2 * 1024 * 1024;

/** Puts lines together from network chunks, which may end anywhere, even inside a character. */
export class LineSplitter {
  readonly #decoder = new TextDecoder();
  #rest = '';

  /** The lines that this chunk completes, without the blank ones that keep the connection alive. */
  push(chunk: Uint8Array): string[] {
    const lines = this.#decoder.decode(chunk, { stream: true }).split('\n');
    lines[0] = this.#rest + lines[0];
    this.#rest = lines.pop() ?? '';
    if (this.#rest.length > MAX_LINE_LENGTH) throw new SourceFailure('dropped', 'X sent a line that is too long');
    return lines.filter((line) => line.trim() !== '');
  }
}
