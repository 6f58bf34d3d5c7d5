import type { MessagePort, Worker } from 'node:worker_threads';
import { type ErrorCode, messageOf, TagpulseError } from '../../core/base/errors.ts';

type Functions = Record<string, (...args: never[]) => unknown>;

/** The other thread's functions, as this one calls them. */
export type Remote<Api extends Functions> = {
  [Name in keyof Api]: (...args: Parameters<Api[Name]>) => Promise<Awaited<ReturnType<Api[Name]>>>;
};

type Message =
  | { id: number; name: string; args: never[] }
  | { id: number; result?: unknown; error?: { code: ErrorCode; message: string } };

const toMove = new WeakMap<object, ArrayBuffer[]>();

/** Marks an argument or result whose buffers move to the other thread instead of being copied. */
export function moving<T extends object>(value: T, buffers: ArrayBuffer[]): T {
  toMove.set(value, buffers);
  return value;
}

/** Bytes arrive from another thread as a plain array. */
export function asBuffer({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}

/** Serves `local` to the other thread, and returns its functions. Calls arrive in the order in which they were made. */
export function connect<Api extends Functions>(port: MessagePort | Worker, local: Functions): Remote<Api> {
  const waiting = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
  let calls = 0;
  const post = (message: Message, values: unknown[]): void =>
    port.postMessage(
      message,
      values.flatMap((value) => toMove.get(value as object) ?? []),
    );

  port.on('message', async (message: Message) => {
    const { id } = message;
    if ('name' in message) {
      try {
        const result = await local[message.name](...message.args);
        post({ id, result }, [result]);
      } catch (error) {
        post(
          { id, error: { code: error instanceof TagpulseError ? error.code : 'internal', message: messageOf(error) } },
          [],
        );
      }
      return;
    }
    if (message.error) waiting.get(id)?.reject(new TagpulseError(message.error.code, message.error.message));
    else waiting.get(id)?.resolve(message.result);
    waiting.delete(id);
  });

  const call = (name: string, args: never[]): Promise<unknown> =>
    new Promise((resolve, reject) => {
      waiting.set(++calls, { resolve, reject });
      post({ id: calls, name, args }, args);
    });
  return new Proxy({} as Remote<Api>, {
    get:
      (_, name: string) =>
      (...args: never[]) =>
        call(name, args),
  });
}
