import { Collection } from '../documents/collection.ts';
import type { Correction } from '../ports/scorer.ts';
import type { DocumentStore } from '../ports/store.ts';
import type { TagQuery } from '../query/syntax.ts';

export interface Tag extends TagQuery {
  id: string;
  name: string;
  /** The `tagVersion` at which it got this query and `accents`. Its windows are stored under this number. */
  series: number;
  /** A slot in the dashboard's palette. */
  color: number;
  hidden: boolean;
}

/** All that decides how a post is counted. A commit is refused if this changed since its batch was begun. */
export interface Settings {
  tags: Tag[];
  /** Rises whenever a query is added, changed or removed. */
  tagVersion: number;
  corrections: Correction[];
  /** The model chosen in the dashboard; undefined leaves it to `serve --model`. */
  model?: string;
  /** The log's end offsets when each stream was deleted: its records below them are skipped. */
  deletedStreams: Array<{ name: string; ends: number[] }>;
  streamDeletions: number;
}

export interface SettingsSnapshot {
  settings: Settings;
  revision: string | undefined;
}

export const SETTINGS_COLLECTION = 'settings';
export const SETTINGS_KEY = 'current';

const EMPTY: Settings = { tags: [], tagVersion: 0, corrections: [], deletedStreams: [], streamDeletions: 0 };

/** Earlier releases stored tags without `accents`. */
function withDefaults(stored: Settings | undefined): Settings {
  if (!stored) return EMPTY;
  return { ...stored, tags: stored.tags.map((tag) => ({ ...tag, accents: tag.accents ?? 'exact' })) };
}

export class SettingsStore {
  readonly #store: DocumentStore;
  readonly #collection: Collection<Settings>;
  #cached: SettingsSnapshot = { settings: EMPTY, revision: undefined };

  constructor(store: DocumentStore) {
    this.#store = store;
    this.#collection = new Collection(store, SETTINGS_COLLECTION);
  }

  /** Always current. It returns the same object until the settings change, so treat it as read-only. */
  async snapshot(): Promise<SettingsSnapshot> {
    if ((await this.#store.documentRevision(SETTINGS_COLLECTION, SETTINGS_KEY)) !== this.#cached.revision) {
      const stored = await this.#store.document(SETTINGS_COLLECTION, SETTINGS_KEY);
      this.#cached = {
        settings: withDefaults(stored && this.#collection.decode(stored.json)),
        revision: stored?.revision,
      };
    }
    return this.#cached;
  }

  async read(): Promise<Settings> {
    return (await this.snapshot()).settings;
  }

  async update(change: (current: Settings) => Settings | undefined): Promise<Settings> {
    return withDefaults(await this.#collection.update(SETTINGS_KEY, (current) => change(withDefaults(current))));
  }

  encode(settings: Settings): string {
    return this.#collection.encode(settings);
  }
}
