import { BroadcastChannel } from 'node:worker_threads';
import type { Hint } from '../../core/ports/store.ts';
import { HintListeners } from '../hint-listeners.ts';

/** Also tells the other threads that have opened the same file. */
export class ThreadHints extends HintListeners {
  readonly #channel: BroadcastChannel;

  constructor(path: string) {
    super();
    this.#channel = new BroadcastChannel(path);
    this.#channel.onmessage = (event) => super.tell((event as MessageEvent).data);
    this.#channel.unref();
  }

  override tell(hint: Hint): void {
    super.tell(hint);
    this.#channel.postMessage(hint);
  }

  close(): void {
    this.#channel.close();
  }
}
