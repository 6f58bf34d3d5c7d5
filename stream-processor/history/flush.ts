import { TagpulseError } from '../../core/base/errors.ts';
import type { OutboxBatch } from '../../core/ports/store.ts';
import { groupBy, type LeaderContext, swap, takeOnePart } from './leader-context.ts';

/** Of the five seconds within which a post must be queryable. Waiting makes fewer, larger parts. */
const FLUSH_EVERY_MS = 1500;

class BatchGone extends Error {}

/** Moves counted posts from the store's outbox into parts. */
export class Flusher {
  readonly #term: LeaderContext;
  /** When each stream's last part was begun, for as long as that holds back its next. */
  readonly #flushedAt = new Map<string, number>();

  constructor(term: LeaderContext) {
    this.#term = term;
  }

  /** Writes at most one part of each kind: if it is full, due, or `hurry` is set. True if posts were waiting. */
  async flush(hurry = false): Promise<boolean> {
    const waiting = await this.#term.store.outbox();
    const now = performance.now();
    for (const [stream, at] of this.#flushedAt) if (now - at >= FLUSH_EVERY_MS) this.#flushedAt.delete(stream);
    const resting = new Set(hurry ? [] : this.#flushedAt.keys());
    const failures: unknown[] = [];
    const kinds = groupBy(waiting, ({ stream, model, tagVersion }) => JSON.stringify([stream, model, tagVersion]));
    for (const kind of kinds.values()) {
      const batches = takeOnePart(kind);
      if (batches.length === kind.length && resting.has(kind[0].stream)) continue;
      this.#flushedAt.set(kind[0].stream, now);
      // One stream's trouble must not keep the others out of the archive.
      await this.#write(batches).catch((error) => {
        if (!(error instanceof BatchGone)) failures.push(error);
      });
    }
    if (failures.length > 0) throw failures[0];
    return waiting.length > 0;
  }

  async #write(batches: OutboxBatch[]): Promise<void> {
    const { writer } = this.#term;
    const part = await writer.fromOutbox(batches, this.#linesOf(batches));
    const rows = batches.reduce((sum, batch) => sum + batch.rows, 0);
    if (part.rows !== rows) {
      await writer.discard([part]);
      throw new TagpulseError('internal', `${rows} posts wait for the archive, but ${part.rows} were written`);
    }
    await swap(this.#term, { stream: part.stream, removeBatches: batches.map(({ id }) => id), addParts: [part] });
  }

  async *#linesOf(batches: readonly OutboxBatch[]): AsyncGenerator<Buffer> {
    for (const { id } of batches) {
      const lines = await this.#term.store.outboxLines(id);
      if (!lines) throw new BatchGone();
      yield lines;
      if (lines[lines.length - 1] !== 0x0a) yield Buffer.from('\n');
    }
  }
}
