import { Option } from 'commander';
import { MB } from '../../core/base/limits.ts';
import { parseAddress } from '../../core/settings/address.ts';
import type { S3Settings } from '../../service/settings.ts';
import { invalidSetting, wholeNumber } from '../option-values.ts';

export interface FilesFlags {
  files?: string;
  s3Endpoint?: string;
  cacheSize: number;
}

export const filesOptions: Option[] = [
  new Option('--files <address>', 'keep the archive, uploads and models in s3://BUCKET/PREFIX, not the data folder'),
  new Option('--s3-endpoint <url>', "an S3-compatible server to use in place of Amazon's"),
  new Option('--cache-size <megabytes>', 'the most that local copies of files in S3 may take')
    .default(10_240)
    .argParser(wholeNumber(1, 99_999_999)),
];

export function toS3Settings({ files, s3Endpoint, cacheSize }: FilesFlags): S3Settings | undefined {
  if (!files) {
    // The variable alone is let pass, since it is exported for the tests too.
    if (s3Endpoint && s3Endpoint !== process.env.TAGPULSE_S3_ENDPOINT)
      throw invalidSetting('--s3-endpoint needs --files s3://BUCKET/PREFIX');
    return undefined;
  }
  const [, bucket, path = ''] = /^s3:\/\/([a-z\d][\w.-]{1,254})(?:\/(.{0,512}))?$/i.exec(files) ?? [];
  const folders = path.split('/').filter(Boolean);
  if (!bucket || folders.some((name) => /^\.\.?$/.test(name))) {
    throw invalidSetting('--files takes an address such as s3://BUCKET/PREFIX');
  }
  return {
    bucket,
    prefix: folders.map((name) => `${name}/`).join(''),
    endpoint: s3Endpoint ? parseAddress(s3Endpoint, '--s3-endpoint').href : undefined,
    cacheBytes: cacheSize * MB,
  };
}
