import { TimeoutError, withTimeout } from '../async/signals.ts';
import { isUnavailable } from '../base/errors.ts';
import { SECOND } from '../base/time.ts';
import type { Store, StreamStore } from '../ports/store.ts';

/** How long posts for a known stream wait for a store that hangs. */
const PATIENCE_MS = SECOND;

/** The streams that this process last heard of, so that their posts reach the log while the store is away. */
export class KnownStreams {
  readonly close: () => void;
  readonly #store: Pick<StreamStore, 'streams'>;
  #names = new Set<string>();

  constructor(store: Pick<Store, 'streams' | 'subscribe'>) {
    this.#store = store;
    this.close = store.subscribe((hint) => {
      if (hint.type === 'streams' && hint.deleted !== undefined) this.#names.delete(hint.deleted);
      if (hint.type === 'streams' || hint.type === 'missed') void this.refresh();
      // A stream that an outside producer began is first heard of through its windows.
      if (hint.type === 'windows') this.#names.add(hint.stream);
    });
  }

  async refresh(): Promise<void> {
    // The store's return is a hint too, and brings another try.
    const streams = await this.#store.streams().catch(() => undefined);
    if (streams) this.#names = new Set(streams.map(({ name }) => name));
  }

  /** Runs a check that throws unless the stream exists. A known stream passes if the store cannot answer. */
  async confirm(name: string, check: () => Promise<unknown>): Promise<void> {
    const isKnown = this.#names.has(name);
    try {
      await (isKnown ? withTimeout(check(), PATIENCE_MS) : check());
      this.#names.add(name);
    } catch (error) {
      if (!isKnown || !(isUnavailable(error) || error instanceof TimeoutError)) throw error;
    }
  }
}
