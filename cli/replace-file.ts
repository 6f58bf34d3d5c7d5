import { open, rename, rm, writeFile } from 'node:fs/promises';

/** Writes all or nothing, so that a failure leaves an earlier file as it was and no reader sees half of one. */
export async function replaceFile(
  path: string,
  content: string | Buffer | AsyncIterable<string | Buffer>,
): Promise<void> {
  const partial = `${path}.${process.pid}.partial`;
  const file = await open(partial, 'w');
  try {
    await writeFile(file, content);
    await file.sync();
    await file.close();
    await rename(partial, path);
  } catch (error) {
    await file.close();
    await rm(partial, { force: true });
    throw error;
  }
}
