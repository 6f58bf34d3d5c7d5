import { Collection } from '../../core/documents/collection.ts';
import type { DocumentStore, StreamStore } from '../../core/ports/store.ts';
import { MAX_MARKS, type MarkChanges, type Marks } from '../../core/wire/replays.ts';
import type { MarkShelf } from './bookmark.ts';

const MOST_FILES = 2000;

interface StreamIdentity {
  stream: string;
  streamCreatedAt: number;
}

interface StoredMarks extends StreamIdentity {
  changedAt: number;
  marks: Marks;
}

/** At the limit new marks are left out, since each mark is of use only with those before it. */
function withChanges(marks: Marks, changes: MarkChanges): Marks {
  const all = Object.entries({ ...marks, ...changes });
  return Object.fromEntries(all.filter((mark): mark is [string, number] => mark[1] !== null).slice(0, MAX_MARKS));
}

/** Keeps the marks of bookmark.ts for as long as their stream lives. */
export class BookmarkStore {
  readonly #store: StreamStore;
  readonly #records: Collection<StoredMarks>;

  constructor(store: DocumentStore & StreamStore) {
    this.#store = store;
    this.#records = new Collection(store, '_replay-bookmarks');
  }

  shelfOf({ stream, streamCreatedAt }: StreamIdentity): MarkShelf {
    const ownMarks = (stored: StoredMarks | undefined): Marks =>
      stored?.streamCreatedAt === streamCreatedAt ? stored.marks : {};
    return {
      marks: async (key) => ownMarks(await this.#records.get(`${stream}/${key}`)),
      changeMarks: async (key, changes) => {
        let isNew = false;
        await this.#records.update(`${stream}/${key}`, (stored) => {
          isNew = !stored;
          if (stored && stored.streamCreatedAt > streamCreatedAt) return undefined;
          return { stream, streamCreatedAt, changedAt: Date.now(), marks: withChanges(ownMarks(stored), changes) };
        });
        if (isNew) await this.#prune();
      },
    };
  }

  async #prune(): Promise<void> {
    const newestFirst = [...(await this.#records.all())].sort(([, a], [, b]) => b.changedAt - a.changedAt);
    const createdAt = new Map((await this.#store.streams()).map((stream) => [stream.name, stream.createdAt]));
    let kept = 0;
    for (const [key, { stream, streamCreatedAt }] of newestFirst) {
      if (createdAt.get(stream) !== streamCreatedAt || ++kept > MOST_FILES) await this.#records.delete(key);
    }
  }
}
