import { open, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { sideBySide } from '../../core/async/side-by-side.ts';
import { ignoring, TagpulseError } from '../../core/base/errors.ts';
import { MINUTE } from '../../core/base/time.ts';
import type { Files, LocalFiles, StoredFile } from '../../core/ports/files.ts';
import { CacheFolder } from './cache-folder.ts';
import { guardDisk } from './disk-guard.ts';
import { FileCache } from './file-cache.ts';
import { S3Bucket } from './s3-bucket.ts';
import { type BucketAddress, createS3Client, S3Error } from './s3-client.ts';

const REVIEW_INTERVAL_MS = MINUTE;
const MOST_FAILED_REVIEWS = 3;
const REMOVALS_AT_ONCE = 8;
const PROBE_KEY = '.write-check';

interface S3FilesOptions extends BucketAddress {
  dataDir: string;
  cacheBytes: number;
  /** If false, a file is on the local disk only while it is held. */
  keepsCopies: boolean;
}

/** Files in an S3 bucket, with local copies in the data folder. */
export class S3Files implements Files {
  readonly folder = undefined;
  readonly #bucket: S3Bucket;
  readonly #cacheRoot: string;
  readonly #cacheFolder: CacheFolder;
  readonly #cache: FileCache;
  readonly #reviews: NodeJS.Timeout;
  #failedReviews = 0;

  private constructor(bucket: S3Bucket, cacheRoot: string, folder: CacheFolder, options: S3FilesOptions) {
    const { cacheBytes: limitBytes, keepsCopies } = options;
    this.#bucket = bucket;
    this.#cacheRoot = cacheRoot;
    this.#cacheFolder = folder;
    this.#cache = new FileCache({ folder: folder.path, limitBytes, keepsCopies, origin: bucket });
    this.#reviews = setInterval(() => this.#reviewCopies(), REVIEW_INTERVAL_MS).unref();
  }

  /** Sends no request, so it works while S3 is down. */
  static open(options: S3FilesOptions): Promise<S3Files> {
    return guardDisk(async () => {
      const bucket = new S3Bucket(await createS3Client(options.endpoint), options);
      const cacheRoot = join(options.dataDir, 'cache');
      const folder = await CacheFolder.claim(cacheRoot);
      await CacheFolder.clearAbandoned(cacheRoot);
      return new S3Files(bucket, cacheRoot, folder, options);
    });
  }

  /** Throws `invalid_setting` if listing, writing or removing is refused, and `unavailable` if S3 is down. */
  async checkAccess(): Promise<void> {
    try {
      await this.ping();
      await this.#bucket.upload(PROBE_KEY, 0, async () => Buffer.alloc(0));
      await this.#bucket.remove(PROBE_KEY);
    } catch (cause) {
      throw cause instanceof S3Error && cause.isRefusal
        ? new TagpulseError('invalid_setting', cause.message, { cause })
        : cause;
    }
  }

  put(key: string, path: string): Promise<void> {
    return guardDisk(async () => {
      const file = await open(path);
      const { size } = await file.stat();
      const read = async (start: number, length: number): Promise<Buffer> => {
        const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, start);
        if (bytesRead < length) throw new Error(`${path} became shorter while it was uploaded`);
        return buffer;
      };
      await this.#bucket.upload(key, size, read).finally(() => file.close());
      await this.#cache.offer(key, size, (target) => rename(path, target));
      await rm(path, { force: true });
    });
  }

  async write(key: string, content: Buffer): Promise<void> {
    await this.#bucket.upload(key, content.length, async (start, length) => content.subarray(start, start + length));
    await this.#keep(key, content);
  }

  async read(key: string): Promise<Buffer | undefined> {
    if (this.#cache.has(key)) {
      const { paths, release } = await this.hold([key]);
      const copy = await guardDisk(() => readFile(paths[0]).catch(ignoring('ENOENT'))).finally(release);
      if (copy) return copy;
    }
    const content = await this.#bucket.read(key);
    if (content) await this.#keep(key, content);
    return content;
  }

  hold(keys: readonly string[], signal?: AbortSignal): Promise<LocalFiles> {
    return guardDisk(() => this.#cache.hold(keys, signal));
  }

  list(prefix: string): Promise<StoredFile[]> {
    return this.#bucket.list(prefix);
  }

  remove(keys: readonly string[]): Promise<void> {
    return sideBySide(keys, REMOVALS_AT_ONCE, (key) => this.#bucket.remove(key)).finally(() =>
      this.#cache.forget(keys),
    );
  }

  ping(): Promise<void> {
    return this.#bucket.ping();
  }

  async close(): Promise<void> {
    clearInterval(this.#reviews);
    this.#bucket.close();
    await this.#cache.forget(this.#cache.keys());
    await this.#cacheFolder.close();
  }

  #keep(key: string, content: Buffer): Promise<void> {
    return this.#cache.offer(key, content.length, (path) => writeFile(path, content, { mode: 0o600 }));
  }

  /**
   * Deleted text must be in no file, and it may be another host that removed it from the bucket. So copies go when
   * their objects have gone, and all of them go when the bucket has long been unable to say.
   */
  async #reviewCopies(): Promise<void> {
    const unconfirmed = new Set(this.#cache.keys());
    try {
      const prefixes = new Set([...unconfirmed].map((key) => key.split('/', 1)[0]));
      for (const prefix of prefixes) for (const { key } of await this.list(prefix)) unconfirmed.delete(key);
      this.#failedReviews = 0;
    } catch {
      if (++this.#failedReviews < MOST_FAILED_REVIEWS) unconfirmed.clear();
    }
    await this.#cache.forget(unconfirmed);
    // What cannot be cleared now is tried again at the next review.
    await CacheFolder.clearAbandoned(this.#cacheRoot).catch(() => undefined);
  }
}
