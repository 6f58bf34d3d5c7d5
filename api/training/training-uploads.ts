import { mkdir, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { TagpulseError } from '../../core/errors.ts';
import type { WireTrainingFile } from '../../core/wire/models.ts';
import { openInput } from '../../producer/files/input.ts';
import { PostReader, type ReaderOptions } from '../../producer/files/read-posts.ts';
import { WITHOUT_TIMES } from './rows.ts';

const GB = 1024 ** 3;
const MOST_BYTES = GB;
const MOST_UNPACKED_BYTES = 4 * GB;
const MOST_KEPT = 10;
const PREVIEW_ROWS = 10;
const PREVIEW_CELL_LENGTH = 500;

function checkSize(bytes: number): void {
  if (bytes > MOST_BYTES) throw new TagpulseError('too_large', 'A file to train on may be at most 1 GB. Try gzip.');
}

async function* limited(body: Readable): AsyncIterable<Buffer> {
  let bytes = 0;
  // The connection must outlive a refusal, to carry the answer.
  for await (const chunk of body.iterator({ destroyOnReturn: false })) {
    bytes += chunk.length;
    checkSize(bytes);
    yield chunk;
  }
}

export function uploadReader(options: ReaderOptions): PostReader {
  return new PostReader({ ...WITHOUT_TIMES, ...options, unpackedLimit: MOST_UNPACKED_BYTES });
}

async function preview(path: string, name: string): Promise<Omit<WireTrainingFile, 'id' | 'name'>> {
  const reader = uploadReader({ keepCells: true });
  for await (const { mapping, cells } of reader.read(await openInput(path, name))) {
    if (cells.length === 0) continue;
    const { text = null, label = null } = mapping.fields;
    const rows = cells.slice(0, PREVIEW_ROWS).map((row) => row.map((cell) => cell.slice(0, PREVIEW_CELL_LENGTH)));
    return { columns: mapping.columns, textColumn: text, labelColumn: label, rows };
  }
  throw new TagpulseError('invalid_file', `${name} has no row that can be read.`);
}

/** Files to train on. Each has a folder, which holds its data and, once that is complete, its name. */
export class TrainingUploads {
  readonly #root: string;

  constructor(dataDir: string) {
    this.#root = join(dataDir, 'training', 'uploads');
  }

  async add(name: string, body: Readable, declaredBytes: number): Promise<WireTrainingFile> {
    checkSize(declaredBytes);
    const id = crypto.randomUUID();
    await mkdir(join(this.#root, id), { recursive: true });
    try {
      await writeFile(this.pathOf(id), limited(body));
      const found = await preview(this.pathOf(id), name);
      await writeFile(join(this.#root, id, 'name'), name);
      return { id, name, ...found };
    } catch (error) {
      await this.#remove(id);
      throw error;
    }
  }

  async nameOf(id: string): Promise<string> {
    const isId = /^[\da-f-]{36}$/.test(id);
    const name = isId ? await readFile(join(this.#root, id, 'name'), 'utf8').catch(() => undefined) : undefined;
    if (name === undefined)
      throw new TagpulseError('not_found', 'That file is not here, or no longer. Upload it again.');
    return name;
  }

  pathOf(id: string): string {
    return join(this.#root, id, 'data');
  }

  /** Removes all but the newest and those that are needed. */
  async prune(needed: readonly string[]): Promise<void> {
    const uploads = await Promise.all(
      (await readdir(this.#root)).map(async (id) => {
        const stats = await stat(this.pathOf(id)).catch(() => undefined);
        return { id, changedAt: stats?.mtimeMs ?? Date.now() };
      }),
    );
    for (const { id } of uploads.sort((a, b) => b.changedAt - a.changedAt).slice(MOST_KEPT)) {
      if (!needed.includes(id)) await this.#remove(id);
    }
  }

  #remove(id: string): Promise<void> {
    return rm(join(this.#root, id), { recursive: true, force: true });
  }
}
