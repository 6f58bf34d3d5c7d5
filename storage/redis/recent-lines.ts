const MAX_BYTES = 40 * 1024 * 1024;

/** The outbox lines that this process committed last, so that its keeper need not fetch them back from Redis. */
export class RecentLines {
  readonly #byBatch = new Map<string, Buffer>();
  #bytes = 0;

  keep(id: string, lines: Buffer): void {
    this.take(id);
    this.#byBatch.set(id, lines);
    // A view keeps all of its buffer alive.
    this.#bytes += lines.buffer.byteLength;
    for (const oldest of this.#byBatch.keys()) {
      if (this.#bytes <= MAX_BYTES) break;
      this.take(oldest);
    }
  }

  take(id: string): Buffer | undefined {
    const lines = this.#byBatch.get(id);
    this.#byBatch.delete(id);
    this.#bytes -= lines?.buffer.byteLength ?? 0;
    return lines;
  }
}
