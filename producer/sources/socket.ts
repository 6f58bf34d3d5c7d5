import { on } from 'node:events';
import { WebSocket } from 'ws';
import { childController } from '../../core/async/signals.ts';
import { SourceFailure } from './failure.ts';
import { Refusal, readText, requestHeaders } from './http.ts';

const MAX_FRAME_BYTES = 2 * 1024 * 1024;
/** With more frames than this unread, the socket pauses. */
const UNREAD_FRAMES = 256;

export interface SocketOptions {
  signal: AbortSignal;
  timeoutMs: number;
  token?: string;
  /** For a stream that may rightly be quiet: it is pinged, and an answer counts as a sign of life. */
  probe?: boolean;
}

export interface Socket {
  send(message: unknown): void;
  /** Each message's text, and an empty one for each answered probe. It ends by throwing the reason. */
  frames: AsyncIterable<string>;
}

/** A WebSocket that is read at the reader's pace, fails when it falls silent, and closes with the signal. */
export async function openSocket(url: URL, { signal, timeoutMs, token, probe }: SocketOptions): Promise<Socket> {
  signal.throwIfAborted();
  const life = childController(signal);
  const socket = new WebSocket(url, {
    headers: requestHeaders(token),
    maxPayload: MAX_FRAME_BYTES,
    perMessageDeflate: false,
    // One damaged frame would otherwise end every connection that resumes before it.
    skipUTF8Validation: true,
  });
  const silence = setTimeout(
    () => life.abort(new SourceFailure('dropped', `The server sent nothing for ${timeoutMs / 1000} s`)),
    timeoutMs,
  );
  const probing = probe
    ? setInterval(() => socket.readyState === WebSocket.OPEN && socket.ping(), timeoutMs / 3)
    : undefined;
  life.signal.addEventListener('abort', () => {
    clearTimeout(silence);
    clearInterval(probing);
    socket.terminate();
  });
  socket.on('error', (error) => life.abort(error));
  socket.on('message', () => silence.refresh());
  if (probe) socket.on('pong', () => socket.emit('message', ''));
  socket.on('unexpected-response', async (_, response) => {
    const headers = new Headers(Object.entries(response.headers).map(([name, value]) => [name, String(value)]));
    life.abort(new Refusal(response.statusCode ?? 0, headers, await readText(response).catch(() => '')));
  });

  const messages = on(socket, 'message', { close: ['close'], highWaterMark: UNREAD_FRAMES });
  async function* frames(): AsyncGenerator<string> {
    for await (const [data] of messages) {
      signal.throwIfAborted();
      yield String(data);
    }
    life.abort(new SourceFailure('dropped', 'The server closed the connection'));
    throw life.signal.reason;
  }

  await new Promise((resolve, reject) => {
    socket.once('open', resolve);
    life.signal.addEventListener('abort', () => reject(life.signal.reason));
  });
  return { send: (message) => socket.send(JSON.stringify(message)), frames: frames() };
}
