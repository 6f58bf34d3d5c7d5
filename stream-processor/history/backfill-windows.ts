import { sumOf } from '../../core/base/lists.ts';
import type { WindowChanges } from '../../core/ports/windows.ts';
import type { Step } from '../../core/windows/steps.ts';
import type { Sample } from '../../core/windows/window.ts';
import { WindowFold } from '../../core/windows/window-fold.ts';

/** Encoding holds the event loop, so it is done a little at a time. Posts out of order need more room to merge. */
const WINDOWS_PER_FOLD = { inOrder: 1500, most: 10_000 };

/** Gathers the windows that one step of a backfill adds. */
export class BackfillWindows {
  readonly #stream: string;
  readonly #keptFrom: (step: Step) => number;
  readonly #encoded: WindowChanges[] = [];
  #fold = new WindowFold();
  #latest = -Infinity;
  /** Of what has been encoded so far. */
  bytes = 0;

  constructor(stream: string, keptFrom: (step: Step) => number) {
    this.#stream = stream;
    this.#keptFrom = keptFrom;
  }

  add(series: number, sample: Sample): void {
    if (this.#fold.size >= WINDOWS_PER_FOLD[sample.time > this.#latest ? 'inOrder' : 'most']) this.#encode();
    this.#latest = Math.max(this.#latest, sample.time);
    this.#fold.add(series, sample);
  }

  changes(): WindowChanges | undefined {
    if (this.#fold.size > 0) this.#encode();
    if (this.#encoded.length === 0) return undefined;
    const lists = this.#encoded.map(({ hint }) => hint.changed);
    return {
      timelines: this.#encoded.flatMap(({ timelines }) => timelines),
      references: this.#encoded.flatMap(({ references }) => references),
      sheets: this.#encoded.flatMap(({ sheets }) => sheets),
      hint: {
        type: 'windows',
        stream: this.#stream,
        changed: lists.every((list) => list !== null) ? lists.flat() : null,
      },
    };
  }

  #encode(): void {
    const changes = this.#fold.changes(this.#stream, this.#keptFrom);
    this.bytes += sumOf(changes.timelines, ({ chunks }) => sumOf(chunks, ({ data }) => data.length));
    this.bytes += sumOf(changes.references, ([key, , body = '']) => key.length + body.length);
    this.#encoded.push(changes);
    this.#fold = new WindowFold();
  }
}
