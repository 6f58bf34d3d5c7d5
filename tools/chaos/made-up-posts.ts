import { HOUR, MINUTE, SECOND } from '../../core/base/time.ts';
import type { Random } from '../random.ts';

export const TOPICS = ['tea', 'coffee', 'cocoa', 'juice', 'soup', 'bread', 'rice', 'pasta'];
const MOODS = ['I love the', 'what a wonderful', 'I hate the', 'such an awful', 'on the table:', 'it is not bad, the'];

/** The default model does not cover it, so such a post is counted but not scored. */
export const UNSCORED_LANGUAGE = 'pl';

export interface MadeUpPost {
  id: string;
  time: number;
  text: string;
  lang?: string;
}

/** Each has two topics, apart by spaces, so that splitting a text is enough to match it. Some differ on the two. */
export const TEXTS = TOPICS.flatMap((a) =>
  TOPICS.flatMap((b) => [
    ...MOODS.map((mood) => `${mood} ${a} and ${b}`),
    `the ${a} was awful and cold, but the ${b} was wonderful`,
    `I love the ${a} but I hate the ${b}`,
  ]),
);

export function toJsonLines(posts: readonly MadeUpPost[]): string {
  return posts.map((post) => `${JSON.stringify(post)}\n`).join('');
}

/** A seeded series of posts. Their times creep on from an hour before `now`, and one in ten is minutes late. */
export class PostMaker {
  readonly #random: Random;
  readonly #prefix: string;
  readonly #start: number;
  #made = 0;

  constructor(random: Random, prefix: string, now: number) {
    this.#random = random;
    this.#prefix = prefix;
    this.#start = Math.floor(now / MINUTE) * MINUTE - HOUR;
  }

  make(count: number): MadeUpPost[] {
    const random = this.#random;
    return Array.from({ length: count }, () => {
      const number = this.#made++;
      const delay = random.below(random.below(10) === 0 ? 30 * MINUTE : 10 * SECOND);
      const post = { id: `${this.#prefix}-${number}`, time: this.#start + number - delay, text: random.pick(TEXTS) };
      return random.below(20) === 0 ? { ...post, lang: UNSCORED_LANGUAGE } : post;
    });
  }
}
