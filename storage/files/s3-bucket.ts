import { createWriteStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  type S3Client,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { sideBySide } from '../../core/async/side-by-side.ts';
import { childController, untilAborted } from '../../core/async/signals.ts';
import { Wakeup } from '../../core/async/wakeup.ts';
import { MB } from '../../core/base/limits.ts';
import { MINUTE, SECOND } from '../../core/base/time.ts';
import type { StoredFile } from '../../core/ports/files.ts';
import { type BucketAddress, S3Error } from './s3-client.ts';

const SILENCE_ALLOWED_MS = 20 * SECOND;
/** Sending shows no progress, so it is allowed the time that it takes at 100 KB a second. */
const SLOWEST_BYTES_PER_MS = 100;
const PART_BYTES = 8 * MB;
const MOST_PARTS = 10_000;
const PARTS_PER_UPLOAD = 3;
const MOST_PARTS_IN_MEMORY = 8;

/** Gives these bytes of what is being uploaded. */
type ReadRange = (start: number, length: number) => Promise<Buffer>;

interface Limits {
  signal?: AbortSignal;
  timeoutMs?: number;
}

/** The objects under one prefix. Every request has a time limit, which includes its wait for a connection. */
export class S3Bucket {
  readonly #client: S3Client;
  readonly #address: BucketAddress;
  readonly #partSent = new Wakeup();
  #partsInMemory = 0;

  constructor(client: S3Client, address: BucketAddress) {
    this.#client = client;
    this.#address = address;
  }

  async upload(key: string, bytes: number, read: ReadRange): Promise<void> {
    if (bytes > PART_BYTES) return this.#uploadInParts(key, bytes, read);
    await this.#sendPart(read, 0, bytes, (Body, options) =>
      this.#client.send(new PutObjectCommand({ ...this.#at(key), Body }), options),
    );
  }

  async sizeOf(key: string, signal: AbortSignal): Promise<number | undefined> {
    const command = new HeadObjectCommand(this.#at(key));
    try {
      return (await this.#request((options) => this.#client.send(command, options), { signal })).ContentLength;
    } catch (error) {
      if (!(error instanceof S3Error) || error.httpStatus !== 404) throw error;
      // This answer has no body to say whether it is the file that is missing, or the whole bucket.
      await this.ping(signal);
      return undefined;
    }
  }

  read(key: string): Promise<Buffer | undefined> {
    return this.#get(key, buffer);
  }

  async download(key: string, path: string, signal: AbortSignal): Promise<boolean> {
    let saving: Promise<void> | undefined;
    const save = (chunks: AsyncIterable<Buffer>): Promise<void> => {
      saving = pipeline(chunks, createWriteStream(path, { mode: 0o600 }));
      return saving;
    };
    // The caller removes the file after a failure, so the writing must have ended by then.
    await this.#get(key, save, signal).finally(() => saving?.catch(() => undefined));
    return saving !== undefined;
  }

  async list(prefix: string): Promise<StoredFile[]> {
    const { Bucket, Key: Prefix } = this.#at(prefix);
    const files: StoredFile[] = [];
    let ContinuationToken: string | undefined;
    do {
      const command = new ListObjectsV2Command({ Bucket, Prefix, ContinuationToken });
      const page = await this.#request((options) => this.#client.send(command, options));
      for (const { Key = '', Size = 0, LastModified } of page.Contents ?? []) {
        const key = Key.slice(this.#address.prefix.length);
        // Consoles and copying tools make empty objects that stand for folders.
        if (!Key.endsWith('/')) files.push({ key, bytes: Size, modifiedAt: Number(LastModified) });
      }
      ContinuationToken = page.NextContinuationToken;
    } while (ContinuationToken);
    return files;
  }

  /** One at a time, since the request for many needs a checksum that servers do not agree on. */
  async remove(key: string): Promise<void> {
    await this.#request((options) => this.#client.send(new DeleteObjectCommand(this.#at(key)), options));
  }

  async ping(signal?: AbortSignal): Promise<void> {
    const { bucket, prefix } = this.#address;
    const command = new ListObjectsV2Command({ Bucket: bucket, Prefix: prefix, MaxKeys: 1 });
    await this.#request((options) => this.#client.send(command, options), { signal });
  }

  close(): void {
    this.#client.destroy();
  }

  #at(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.#address.bucket, Key: this.#address.prefix + key };
  }

  async #uploadInParts(key: string, bytes: number, read: ReadRange): Promise<void> {
    const create = new CreateMultipartUploadCommand(this.#at(key));
    const { UploadId } = await this.#request((options) => this.#client.send(create, options));
    const upload = { ...this.#at(key), UploadId };
    const partBytes = Math.max(PART_BYTES, Math.ceil(bytes / MOST_PARTS));
    const Parts: CompletedPart[] = Array.from({ length: Math.ceil(bytes / partBytes) }, () => ({}));
    try {
      await sideBySide(Parts.keys(), PARTS_PER_UPLOAD, async (index) => {
        const [start, PartNumber] = [index * partBytes, index + 1];
        const { ETag } = await this.#sendPart(read, start, Math.min(partBytes, bytes - start), (Body, options) =>
          this.#client.send(new UploadPartCommand({ ...upload, PartNumber, Body }), options),
        );
        Parts[index] = { PartNumber, ETag };
      });
      const complete = new CompleteMultipartUploadCommand({ ...upload, MultipartUpload: { Parts } });
      await this.#request((options) => this.#client.send(complete, options), { timeoutMs: 5 * MINUTE });
    } catch (error) {
      const abort = new AbortMultipartUploadCommand(upload);
      // If S3 is down this fails too, and the bucket's lifecycle rule has to clear the parts.
      await this.#request((options) => this.#client.send(abort, options)).catch(() => undefined);
      throw error;
    }
  }

  /** A body is sent from memory, because the client cannot repeat a request whose body is a stream. */
  async #sendPart<T>(
    read: ReadRange,
    start: number,
    length: number,
    send: (body: Buffer, options: { abortSignal: AbortSignal }) => Promise<T>,
  ): Promise<T> {
    while (this.#partsInMemory >= MOST_PARTS_IN_MEMORY) await this.#partSent.wait(MINUTE);
    this.#partsInMemory++;
    try {
      const body = await read(start, length);
      const timeoutMs = SILENCE_ALLOWED_MS + length / SLOWEST_BYTES_PER_MS;
      return await this.#request((options) => send(body, options), { timeoutMs });
    } finally {
      this.#partsInMemory--;
      this.#partSent.wakeAll();
    }
  }

  /** Undefined if there is no such file. A download may take any time, as long as it moves. */
  #get<T>(
    key: string,
    take: (chunks: AsyncIterable<Buffer>) => Promise<T>,
    signal?: AbortSignal,
  ): Promise<T | undefined> {
    return this.#request(
      async (options, timer) => {
        const answer = await this.#client.send(new GetObjectCommand(this.#at(key)), options).catch((error: Error) => {
          if (error.name !== 'NoSuchKey') throw error;
        });
        options.abortSignal.throwIfAborted();
        async function* chunks(body: Readable): AsyncGenerator<Buffer> {
          for await (const chunk of body) {
            timer.refresh();
            yield chunk;
          }
        }
        return answer ? take(chunks(answer.Body as Readable)) : undefined;
      },
      { signal },
    );
  }

  async #request<T>(
    work: (options: { abortSignal: AbortSignal }, timer: NodeJS.Timeout) => Promise<T>,
    { signal, timeoutMs = SILENCE_ALLOWED_MS }: Limits = {},
  ): Promise<T> {
    const limit = signal ? childController(signal) : new AbortController();
    const giveUp = (): void => limit.abort(new Error(`no answer within ${Math.round(timeoutMs / SECOND)} s`));
    const timer = setTimeout(giveUp, timeoutMs);
    try {
      // The client does not watch the signal while it looks for credentials or waits to try again.
      return await untilAborted(work({ abortSignal: limit.signal }, timer), limit.signal);
    } catch (error) {
      signal?.throwIfAborted();
      throw (error as NodeJS.ErrnoException).code === 'ENOSPC' ? error : new S3Error(this.#address.bucket, error);
    } finally {
      clearTimeout(timer);
      limit.abort();
    }
  }
}
