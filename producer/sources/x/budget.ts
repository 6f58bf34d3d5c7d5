import { isUnavailable } from '../../../core/base/errors.ts';
import { DAY } from '../../../core/base/time.ts';
import { Collection } from '../../../core/documents/collection.ts';
import type { DocumentStore } from '../../../core/ports/store.ts';

const KEY = 'x';

interface Usage {
  /** Days since the Unix epoch. X bills by the UTC day. */
  day: number;
  posts: number;
}

export function nextBudgetDay(now: number): number {
  return (Math.floor(now / DAY) + 1) * DAY;
}

/** How many posts X has delivered today. It is stored apart from the cursor: a post costs money even if it is lost. */
export class DailyUsage {
  readonly #usage: Collection<Usage>;
  #hasRead = false;
  #stored: Usage | undefined;
  #owed: Usage | undefined;

  constructor(store: DocumentStore) {
    this.#usage = new Collection(store, '_source-usage');
  }

  async used(now: number): Promise<number> {
    try {
      this.#stored = await this.#usage.get(KEY);
      this.#hasRead = true;
    } catch (error) {
      if (!this.#hasRead || !isUnavailable(error)) throw error;
    }
    return this.#total(now);
  }

  /** Returns the day's new total. Posts that the store cannot note now still count, and go with the next charge. */
  async charge(posts: number, now: number): Promise<number> {
    const day = Math.floor(now / DAY);
    const owed = postsOn(this.#owed, now) + posts;
    this.#owed = undefined;
    try {
      if (owed > 0)
        this.#stored = await this.#usage.update(KEY, (usage) => ({ day, posts: postsOn(usage, now) + owed }));
    } catch (error) {
      this.#owed = { day, posts: postsOn(this.#owed, now) + owed };
      if (!isUnavailable(error)) throw error;
    }
    return this.#total(now);
  }

  #total(now: number): number {
    return postsOn(this.#stored, now) + postsOn(this.#owed, now);
  }
}

function postsOn(usage: Usage | undefined, now: number): number {
  return usage && usage.day >= Math.floor(now / DAY) ? usage.posts : 0;
}
