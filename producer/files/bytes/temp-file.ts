import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A file without a name, which the system frees when it is closed or the process dies. */
export async function openTempFile(folder: string = tmpdir()): Promise<FileHandle> {
  const path = join(folder, `tagpulse-${crypto.randomUUID()}.tmp`);
  const file = await open(path, 'ax+', 0o600);
  await unlink(path);
  return file;
}

export async function* readRange(
  file: FileHandle,
  start: number,
  end: number,
  chunkBytes = 128 * 1024,
): AsyncGenerator<Buffer> {
  for (let at = start; at < end; ) {
    const buffer = Buffer.allocUnsafe(Math.min(chunkBytes, end - at));
    const { bytesRead } = await file.read(buffer, 0, buffer.length, at);
    if (bytesRead === 0) return;
    at += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}
