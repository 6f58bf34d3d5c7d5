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

  constructor(store: DocumentStore) {
    this.#usage = new Collection(store, '_source-usage');
  }

  async used(now: number): Promise<number> {
    return postsOn(await this.#usage.get(KEY), now);
  }

  /** Returns the day's new total. */
  async charge(posts: number, now: number): Promise<number> {
    const day = Math.floor(now / DAY);
    return postsOn(await this.#usage.update(KEY, (usage) => ({ day, posts: postsOn(usage, now) + posts })), now);
  }
}

function postsOn(usage: Usage | undefined, now: number): number {
  return usage && usage.day >= Math.floor(now / DAY) ? usage.posts : 0;
}
