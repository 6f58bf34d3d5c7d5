import { sleep } from '../../core/base/time.ts';
import { parseQuery } from '../../core/query/parse.ts';
import type { Query } from '../../core/query/syntax.ts';
import type { SettingsStore } from '../../core/settings/settings.ts';

const POLL_MS = 500;

export interface TrackedTag {
  id: string;
  query: Query;
}

/** The tags that a source should follow, and a way to wait until they change. */
export class TagFeed {
  readonly #settings: SettingsStore;
  #version: number | undefined;

  constructor(settings: SettingsStore) {
    this.#settings = settings;
  }

  async read(): Promise<TrackedTag[]> {
    const { tags, tagVersion } = await this.#settings.read();
    this.#version = tagVersion;
    return tags.map(({ id, query }) => ({ id, query: parseQuery(query) }));
  }

  /** Resolves when the queries differ from the last `read`, or when the signal aborts. */
  async changed(signal: AbortSignal): Promise<void> {
    while (!signal.aborted && (await this.#settings.read()).tagVersion === this.#version) await sleep(POLL_MS, signal);
  }
}
