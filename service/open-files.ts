import { isMainThread } from 'node:worker_threads';
import { withTimeout } from '../core/async/signals.ts';
import { messageOf, TagpulseError } from '../core/base/errors.ts';
import type { Files } from '../core/ports/files.ts';
import type { Logger } from '../core/ports/logger.ts';
import { FolderFiles } from '../storage/files/folder-files.ts';
import type { ServiceSettings } from './settings.ts';

/** A processor that restarts in an outage does not count until this is over. */
const ACCESS_CHECK_MS = 5000;

/**
 * Each thread opens its own, and closes it. Only the main thread's keeps copies of files in S3, so that a process has
 * one cache. With a logger, access to the bucket is checked: a refusal is thrown, and an outage is only logged.
 */
export async function openFiles(
  { dataDir, s3 }: Pick<ServiceSettings, 'dataDir' | 's3'>,
  logger?: Logger,
): Promise<Files> {
  if (!s3) return new FolderFiles(dataDir);
  const { S3Files } = await import('../storage/files/s3-files.ts');
  const files = await S3Files.open({ ...s3, dataDir, keepsCopies: isMainThread });
  if (!logger) return files;
  await withTimeout(files.checkAccess(), ACCESS_CHECK_MS).catch(async (error: unknown) => {
    if (error instanceof TagpulseError && !error.canRetry) {
      await files.close();
      throw error;
    }
    logger.warn(`Starting while S3 is unavailable: ${messageOf(error)}`, { err: error });
  });
  return files;
}
