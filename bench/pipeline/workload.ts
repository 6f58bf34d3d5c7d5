import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { Post } from '../../core/posts/post.ts';
import { demoPosts } from '../../producer/demo/generator.ts';
import { openInput } from '../../producer/files/input.ts';
import { PostReader } from '../../producer/files/read-posts.ts';

const FIRST_TIME = Date.UTC(2020, 0, 1);
const TEXTS = 300_000;
const BATCH = 10_000;
/** 5,000 posts a window, or one. */
const GAP_MS = { dense: 1, sparse: 5000 };

export type Density = keyof typeof GAP_MS;

export async function loadTexts(file: string | undefined): Promise<string[]> {
  if (!file) return demoPosts(TEXTS).map(({ text }) => text);
  const texts: string[] = [];
  for await (const { posts } of new PostReader().read(await openInput(file))) {
    for (const { text } of posts) texts.push(text);
    if (texts.length >= TEXTS) break;
  }
  return texts;
}

/** Each post ends in one tracked hashtag, drawn evenly from the busy ones, so every contestant must score every post. */
export class Workload {
  readonly name: string;
  readonly posts: number;
  /** Without the `#`. */
  readonly tags: string[];
  readonly #texts: readonly string[];
  readonly #gapMs: number;
  readonly #busyTags: number;

  constructor(texts: readonly string[], density: Density, tags: number, posts: number, busyTags = tags) {
    this.name = `${density}-${tags}`;
    this.posts = posts;
    this.tags = Array.from({ length: tags }, (_, index) => `pulse${String(index).padStart(4, '0')}`);
    this.#busyTags = busyTags;
    this.#texts = texts;
    this.#gapMs = GAP_MS[density];
  }

  get spanMs(): number {
    return this.posts * this.#gapMs;
  }

  post(index: number): Post {
    const text = `${this.#texts[index % this.#texts.length]} #${this.#tagOf(index)}`;
    return { id: `1700000${100_000_000_000 + index}`, time: this.#timeOf(index), text };
  }

  *batches(): Generator<Post[]> {
    for (let first = 0; first < this.posts; first += BATCH) {
      yield Array.from({ length: Math.min(BATCH, this.posts - first) }, (_, at) => this.post(first + at));
    }
  }

  async writeCsv(path: string): Promise<void> {
    const row = ({ id, time, text }: Post): string =>
      `${id},${new Date(time).toISOString()},"${text.replaceAll('"', '""')}"\n`;
    const batches = this.batches();
    await pipeline(function* (): Generator<string> {
      yield 'id,time,text\n';
      for (const posts of batches) yield posts.map(row).join('');
    }, createWriteStream(path));
  }

  /** Throws unless these are exactly the right counts, by `tag start`. */
  check(contestant: string, counts: ReadonlyMap<string, number>): void {
    const left = new Map(counts);
    for (let index = 0; index < this.posts; index++) {
      const key = `${this.#tagOf(index)} ${Math.floor(this.#timeOf(index) / 5000) * 5000}`;
      left.set(key, (left.get(key) ?? 0) - 1);
    }
    for (const [key, surplus] of left) {
      if (surplus !== 0) throw new Error(`${contestant} is off by ${surplus} in the window "${key}" of ${this.name}`);
    }
  }

  #timeOf(index: number): number {
    return FIRST_TIME + index * this.#gapMs;
  }

  #tagOf(index: number): string {
    const mixed = Math.imul(index ^ (index >>> 11), 0x9e3779b1);
    return this.tags[(Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 8) % this.#busyTags];
  }
}
