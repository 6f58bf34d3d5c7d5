import type { FileHandle } from 'node:fs/promises';
import { StringDecoder } from 'node:string_decoder';
import { LATEST_TIME } from '../../core/posts/post.ts';
import { openTempFile, readRange } from '../files/bytes/temp-file.ts';
import type { FilePost } from '../files/read-posts.ts';

const RUN_CHARACTERS = 12_000_000;
const LINES_PER_BATCH = 2000;
const READ_BYTES = 32 * 1024;

function keyOf(post: FilePost): number {
  return post.time ?? LATEST_TIME;
}

async function* readRun(file: FileHandle, start: number, end: number): AsyncGenerator<FilePost[]> {
  const decoder = new StringDecoder();
  let rest = '';
  for await (const chunk of readRange(file, start, end, READ_BYTES)) {
    const lines = (rest + decoder.write(chunk)).split('\n');
    rest = lines.pop() ?? '';
    if (lines.length > 0) yield lines.map((line) => JSON.parse(line));
  }
}

async function* merge(runs: Array<AsyncGenerator<FilePost[]>>): AsyncGenerator<FilePost[]> {
  let heads = runs.map((run) => ({ run, posts: [] as FilePost[] }));
  for (;;) {
    for (const head of heads) if (head.posts.length === 0) head.posts = (await head.run.next()).value ?? [];
    heads = heads.filter(({ posts }) => posts.length > 0);
    if (heads.length === 0) return;
    // No run can still hold a post that is earlier than this.
    const bound = Math.min(...heads.map(({ posts }) => keyOf(posts[posts.length - 1])));
    const ready = heads.flatMap(({ posts }) => {
      const later = posts.findIndex((post) => keyOf(post) > bound);
      return posts.splice(0, later === -1 ? posts.length : later);
    });
    yield ready.sort((a, b) => keyOf(a) - keyOf(b));
  }
}

/** Sorts any number of posts by time, on disk when they are many. The same posts always give the same order. */
export class TimeSorter {
  count = 0;
  /** From the earliest time to the latest. */
  span = 0;
  hasUntimed = false;
  readonly #folder: string | undefined;
  readonly #runCharacters: number;
  #entries: Array<{ key: number; line: string }> = [];
  #characters = 0;
  #earliest = Infinity;
  #latest = -Infinity;
  #file: FileHandle | undefined;
  readonly #runEnds: number[] = [];

  constructor(folder?: string, runCharacters: number = RUN_CHARACTERS) {
    this.#folder = folder;
    this.#runCharacters = runCharacters;
  }

  async add(posts: readonly FilePost[]): Promise<void> {
    for (const post of posts) {
      // A post's strings are views of the whole chunk that it was read from, whereas its JSON is a small copy.
      const entry = { key: keyOf(post), line: JSON.stringify(post) };
      this.#entries.push(entry);
      this.#characters += entry.line.length;
      this.#earliest = Math.min(this.#earliest, entry.key);
      this.#latest = Math.max(this.#latest, entry.key);
      this.span = this.#latest - this.#earliest;
      this.hasUntimed ||= post.time === null;
      this.count++;
      if (this.#characters >= this.#runCharacters) await this.#writeRun();
    }
  }

  async *sorted(): AsyncGenerator<FilePost[]> {
    if (!this.#file) {
      for (const lines of this.#takeSorted()) yield lines.map((line) => JSON.parse(line));
      return;
    }
    const file = await this.#writeRun();
    yield* merge(this.#runEnds.map((end, index) => readRun(file, this.#runEnds[index - 1] ?? 0, end)));
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }

  *#takeSorted(): Generator<string[]> {
    const entries = this.#entries.sort((a, b) => a.key - b.key);
    this.#entries = [];
    this.#characters = 0;
    for (let at = 0; at < entries.length; at += LINES_PER_BATCH) {
      yield entries.slice(at, at + LINES_PER_BATCH).map(({ line }) => line);
    }
  }

  async #writeRun(): Promise<FileHandle> {
    this.#file ??= await openTempFile(this.#folder);
    for (const lines of this.#takeSorted()) await this.#file.appendFile(`${lines.join('\n')}\n`);
    this.#runEnds.push((await this.#file.stat()).size);
    return this.#file;
  }
}
