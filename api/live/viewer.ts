import type { WebSocket } from 'ws';

const MAX_UNSENT_BYTES = 4 * 1024 * 1024;

/** One socket. A reader that falls behind is skipped, and gets a new snapshot once it has caught up. */
export class Viewer {
  readonly #socket: WebSocket;
  #answeredPing = true;
  needsSnapshot = true;

  constructor(socket: WebSocket) {
    this.#socket = socket;
    socket.on('pong', () => {
      this.#answeredPing = true;
    });
  }

  get wantsSnapshotNow(): boolean {
    return this.needsSnapshot && this.#socket.bufferedAmount < MAX_UNSENT_BYTES / 4;
  }

  /** All viewers of a channel share the message's bytes. */
  send(message: Buffer): void {
    if (this.#socket.bufferedAmount > MAX_UNSENT_BYTES) this.needsSnapshot = true;
    else this.#socket.send(message, { binary: false });
  }

  /** Drops a viewer that has not read the previous ping. */
  checkAlive(): void {
    if (this.#answeredPing) this.#socket.ping();
    else this.#socket.terminate();
    this.#answeredPing = false;
  }
}
