import type { WindowChanges } from '../../core/ports/store.ts';
import { encodeChunk, mergeChunks } from '../../core/windows/chunk-codec.ts';
import type { Sample } from '../../core/windows/window.ts';
import { WindowFold } from '../../core/windows/window-fold.ts';

/** Encoding holds the event loop, so it is done a little at a time. Posts out of order need more room to merge. */
const WINDOWS_PER_FOLD = { inOrder: 1500, most: 10_000 };

/** Gathers the windows that one backfilled part adds. */
export class BackfillWindows {
  readonly #stream: string;
  readonly #encoded: WindowChanges[] = [];
  /** Posts that count, but have no text left to show. */
  readonly #textless = new Set<string>();
  #fold = new WindowFold();
  #encodedWindows = 0;
  #latest = -Infinity;

  constructor(stream: string) {
    this.#stream = stream;
  }

  get size(): number {
    return this.#encodedWindows + this.#fold.size;
  }

  add(series: number, sample: Sample, hasText: boolean): void {
    if (this.#fold.size >= WINDOWS_PER_FOLD[sample.time > this.#latest ? 'inOrder' : 'most']) this.#encode();
    this.#latest = Math.max(this.#latest, sample.time);
    if (!hasText) this.#textless.add(sample.id);
    this.#fold.add(series, sample);
  }

  changes(): WindowChanges | undefined {
    if (this.size === 0) return undefined;
    this.#encode();
    const lists = this.#encoded.map(({ hint }) => hint.changed);
    const changed = lists.every((list) => list !== null) ? lists.flat() : null;
    return {
      timelines: this.#encoded.flatMap(({ timelines }) => timelines),
      hint: { type: 'windows', stream: this.#stream, changed },
    };
  }

  #encode(): void {
    const changes = this.#fold.changes(this.#stream);
    for (const timeline of this.#textless.size > 0 ? changes.timelines : []) {
      timeline.chunks = timeline.chunks.map((chunk) => {
        const windows = mergeChunks([chunk]);
        for (const window of windows) window.keepSamples((sample) => !this.#textless.has(sample.id));
        return encodeChunk(windows, timeline.step);
      });
    }
    this.#encoded.push(changes);
    this.#encodedWindows += this.#fold.size;
    this.#fold = new WindowFold();
    this.#textless.clear();
  }
}
