export interface StoredFile {
  key: string;
  bytes: number;
  modifiedAt: number;
}

export interface LocalFiles {
  /** In the order of the keys, and only to be read. The path of a missing file does not exist. */
  paths: string[];
  release(): void;
}

/**
 * The files that all processes share, under keys such as `models/a.model`. A key's content never changes, which
 * makes local copies safe. Every method throws `unavailable` when the place cannot be reached or written.
 */
export interface Files {
  /** The folder in which keys are paths; undefined if the files are elsewhere. */
  readonly folder: string | undefined;
  /** Takes over a file in the data folder. Once this resolves it is durable, and nobody has seen a part of it. */
  put(key: string, path: string): Promise<void>;
  write(key: string, content: Buffer): Promise<void>;
  /** Undefined if there is no such file. */
  read(key: string): Promise<Buffer | undefined>;
  /** Makes the files readable on this machine until they are released. */
  hold(keys: readonly string[], signal?: AbortSignal): Promise<LocalFiles>;
  /** All files under a prefix that ends in `/`, at any depth. */
  list(prefix: string): Promise<StoredFile[]>;
  /** A missing file is no error. */
  remove(keys: readonly string[]): Promise<void>;
  ping(): Promise<void>;
  close(): Promise<void>;
}
