import { S3Client } from '@aws-sdk/client-s3';
import { rootMessageOf, TagpulseError } from '../../core/base/errors.ts';

const MOST_CONNECTIONS = 64;

export interface BucketAddress {
  bucket: string;
  /** Empty, or ends in `/`. */
  prefix: string;
  /** A server other than Amazon's. */
  endpoint?: string;
}

/** A request that failed. */
export class S3Error extends TagpulseError {
  /** Undefined if there was no answer. */
  readonly httpStatus: number | undefined;
  /** The bucket or the credentials are wrong, as opposed to S3 being down or busy. */
  readonly isRefusal: boolean;

  constructor(bucket: string, cause: unknown) {
    const { name, $metadata } = cause as Error & { $metadata?: { httpStatusCode?: number } };
    const status = $metadata?.httpStatusCode;
    const lacksCredentials = name === 'CredentialsProviderError';
    const reason = lacksCredentials
      ? `there are no AWS credentials; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY (${rootMessageOf(cause)})`
      : `${rootMessageOf(cause)}${status ? ` (${name}, HTTP ${status})` : ''}`;
    super('unavailable', `The S3 bucket "${bucket}" cannot be used: ${reason.replace(/\s+/g, ' ')}`, { cause });
    this.httpStatus = status;
    const isBusy = status === 408 || status === 429 || name === 'RequestTimeout';
    this.isRefusal = lacksCredentials || (status !== undefined && status < 500 && !isBusy);
  }
}

async function regionFor(endpoint: string | undefined): Promise<string> {
  const fallback = process.env.AWS_REGION || process.env.AWS_DEFAULT_REGION || 'us-east-1';
  // The client's own search ends by asking EC2, which knows nothing of another server.
  return endpoint ? fallback : new S3Client().config.region().catch(() => fallback);
}

export async function createS3Client(endpoint: string | undefined): Promise<S3Client> {
  // The warning is about later releases of the client, and would break the form of the log.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  const agent = { keepAlive: true, maxSockets: MOST_CONNECTIONS };
  return new S3Client({
    endpoint,
    forcePathStyle: endpoint !== undefined,
    region: await regionFor(endpoint),
    followRegionRedirects: true,
    // Many compatible servers refuse the newer checksums, and the signature covers each body already.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    // Such requests would each open a connection outside the limit.
    expectContinueHeader: false,
    requestHandler: { httpAgent: agent, httpsAgent: agent },
  });
}
