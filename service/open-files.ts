import { TagpulseError } from '../core/base/errors.ts';
import type { Files } from '../core/ports/files.ts';
import { FolderFiles } from '../storage/files/folder-files.ts';
import type { ServiceSettings } from './settings.ts';

/** Each thread opens its own, and closes it. */
export async function openFiles({ dataDir, s3 }: Pick<ServiceSettings, 'dataDir' | 's3'>): Promise<Files> {
  if (s3) throw new TagpulseError('invalid_setting', 'This build cannot keep files in S3');
  return new FolderFiles(dataDir);
}
