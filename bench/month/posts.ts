import { DAY } from '../../core/base/time.ts';
import { Random } from '../../tools/random.ts';

export const DAYS = 30;
const POSTS_PER_REQUEST = 10_000;
const ACCOUNTS = 500_000;
const BASE_32 = '234567abcdefghijklmnopqrstuvwxyz';

/** A month of posts with Bluesky's ids and fields, evenly spread, which ends now. */
export class Month {
  readonly posts: number;
  readonly end = Date.now();
  readonly start = this.end - DAYS * DAY;
  readonly #texts: readonly string[];
  readonly #accounts: string[];

  constructor(texts: readonly string[], posts: number) {
    const random = new Random(1);
    this.posts = posts;
    this.#texts = texts.map((text) => JSON.stringify(text));
    const account = (): string => `did:plc:${Array.from({ length: 24 }, () => BASE_32[random.below(32)]).join('')}`;
    this.#accounts = Array.from({ length: ACCOUNTS }, account);
  }

  idOf(index: number): string {
    return `at://${this.#accountOf(index)}/app.bsky.feed.post/3m${(index * 104_729).toString(32).padStart(11, '2')}`;
  }

  *requestBodies(): Generator<string> {
    for (let first = 0; first < this.posts; first += POSTS_PER_REQUEST) {
      const lines = Array.from({ length: Math.min(POSTS_PER_REQUEST, this.posts - first) }, (_, at) => {
        const index = first + at;
        const time = this.start + Math.floor((index * DAYS * DAY) / this.posts);
        const [text, author] = [this.#texts[index % this.#texts.length], this.#accountOf(index)];
        return `{"id":"${this.idOf(index)}","time":${time},"text":${text},"author":"${author}","lang":"en","source":"bluesky"}`;
      });
      yield lines.join('\n');
    }
  }

  #accountOf(index: number): string {
    return this.#accounts[(Math.imul(index, 2_654_435_761) >>> 0) % ACCOUNTS];
  }
}

/** Plain words, the one in most texts first. */
export function commonWords(texts: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const text of texts.slice(0, 20_000)) {
    for (const word of new Set(text.toLowerCase().match(/(?<!\S)[a-z]{3,}(?!\S)/g))) {
      counts.set(word, (counts.get(word) ?? 0) + 1);
    }
  }
  return [...counts].sort((a, b) => b[1] - a[1]).map(([word]) => word);
}
