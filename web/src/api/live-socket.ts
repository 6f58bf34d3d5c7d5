import { SECOND } from '../../../core/base/time.ts';
import type { Step } from '../../../core/windows/steps.ts';
import type { LiveMessage } from '../../../core/wire/live.ts';
import { withParams } from './client.ts';

const FIRST_RETRY = SECOND / 2;
const LONGEST_RETRY = 5 * SECOND;
/** The server speaks every few seconds, so a longer silence means that the connection died unnoticed. */
const LONGEST_SILENCE = 20 * SECOND;

export interface LiveHandlers {
  onMessage(message: LiveMessage): void;
  onLost(): void;
}

/** Stays connected until the returned function is called. */
export function openLiveSocket(stream: string, step: Step, { onMessage, onLost }: LiveHandlers): () => void {
  const url = `${location.origin.replace(/^http/, 'ws')}${withParams('/api/live', { stream, step })}`;
  let socket: WebSocket;
  let timer: number;
  let retry = FIRST_RETRY;

  function after(delay: number, action: () => void): void {
    clearTimeout(timer);
    timer = window.setTimeout(action, delay);
  }

  function close(): void {
    clearTimeout(timer);
    socket.onclose = null;
    socket.onmessage = null;
    socket.close();
  }

  function reconnect(): void {
    close();
    onLost();
    // The random part keeps many pages from returning to a restarted server at once.
    after(retry * (0.5 + Math.random() / 2), connect);
    retry = Math.min(retry * 2, LONGEST_RETRY);
  }

  function connect(): void {
    socket = new WebSocket(url);
    socket.onclose = reconnect;
    socket.onmessage = ({ data }) => {
      retry = FIRST_RETRY;
      after(LONGEST_SILENCE, reconnect);
      onMessage(JSON.parse(data));
    };
    after(LONGEST_SILENCE, reconnect);
  }

  connect();
  return close;
}
