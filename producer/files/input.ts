import { access, constants, type FileHandle, open, stat } from 'node:fs/promises';
import { messageOf } from '../../core/base/errors.ts';
import { openTempFile, readRange } from './bytes/temp-file.ts';
import { fileError } from './table.ts';

/** Bytes that can be read from the start more than once, since the reader looks before it reads. */
export interface Input {
  name: string;
  /** How far the latest pass has come, from 0 to 1. It stays 0 for a pipe. */
  fraction: number;
  bytes(isLastPass?: boolean): AsyncIterable<Buffer>;
  /** For formats that cannot be read front to back. */
  wholeFile(): Promise<{ file: FileHandle; size: number }>;
  close(): Promise<void>;
}

const REASONS: Record<string, string> = { ENOENT: 'there is no such file', EACCES: 'permission is denied' };

export async function checkReadable(path: string, name: string = path): Promise<void> {
  if (path === '-') return;
  await access(path, constants.R_OK).catch((error: NodeJS.ErrnoException) => {
    throw fileError(`Cannot read ${name}: ${REASONS[error.code ?? ''] ?? messageOf(error)}`, error);
  });
  if ((await stat(path)).isDirectory()) throw fileError(`Cannot read ${name}: it is a folder. Name the files in it.`);
}

/** `-` is standard input. */
export async function openInput(path: string, name: string = path): Promise<Input> {
  if (path === '-') return pipeInput('standard input', process.stdin);
  await checkReadable(path, name);
  const file = await open(path);
  const stats = await file.stat();
  if (!stats.isFile()) return pipeInput(name, file.createReadStream());

  const input: Input = {
    name,
    fraction: 0,
    async *bytes() {
      let position = 0;
      for await (const chunk of readRange(file, 0, stats.size)) {
        position += chunk.length;
        input.fraction = position / stats.size;
        yield chunk;
      }
    },
    wholeFile: async () => ({ file, size: stats.size }),
    close: () => file.close(),
  };
  return input;
}

/** Saves what it takes from a one-time stream in a temporary file, until the last pass begins. */
export function pipeInput(name: string, stream: AsyncIterable<Buffer>): Input {
  const chunks = stream[Symbol.asyncIterator]();
  let saved: FileHandle | undefined;
  let size = 0;

  async function next(shouldSave: boolean): Promise<Buffer | undefined> {
    const { done, value } = await chunks.next();
    if (done) return undefined;
    if (shouldSave) {
      saved ??= await openTempFile();
      await saved.appendFile(value);
      size += value.length;
    }
    return value;
  }

  return {
    name,
    fraction: 0,
    async *bytes(isLastPass = false) {
      if (saved) yield* readRange(saved, 0, size);
      for (let chunk = await next(!isLastPass); chunk; chunk = await next(!isLastPass)) yield chunk;
    },
    async wholeFile() {
      while (await next(true));
      saved ??= await openTempFile();
      return { file: saved, size };
    },
    async close() {
      await chunks.return?.();
      await saved?.close();
    },
  };
}

/** Exactly the first `length` bytes, or all if there are fewer. */
export async function readHead(input: Input, length: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of input.bytes()) {
    chunks.push(chunk);
    size += chunk.length;
    if (size >= length) break;
  }
  return Buffer.concat(chunks, Math.min(size, length));
}
