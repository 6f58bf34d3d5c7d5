import { LRUCache } from 'lru-cache';
import { DamageError } from '../../../core/archive/damage.ts';
import { keyOf, newFileName } from '../../../core/archive/keys.ts';
import { inlinedIn, inlineMatches, Matches } from '../../../core/archive/matches.ts';
import { TagpulseError } from '../../../core/base/errors.ts';
import type { Segment } from '../../../core/ports/catalog.ts';
import type { Files } from '../../../core/ports/files.ts';
import type { DocumentStore } from '../../../core/ports/store.ts';
import { WHILE_USED } from './while-used.ts';

/** A small segment is soon merged, so its matches stay in its entry and save a file. */
const INLINE = { rows: 16_384, characters: 2048 };
const CACHE_BYTES = 48 * 1024 * 1024;

/** Stores and loads the matches that belong to segments. */
export class MatchFiles {
  readonly #files: Files;
  readonly #store: DocumentStore;
  readonly #cache = new LRUCache<string, Matches>({
    ...WHILE_USED,
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ bytes }) => bytes,
  });

  constructor(files: Files, store: DocumentStore) {
    this.#files = files;
    this.#store = store;
  }

  async of(segment: Segment): Promise<Matches> {
    if (!segment.matches) throw new DamageError([{ segment, reason: 'has not been upgraded' }]);
    return Matches.union(await Promise.all(segment.matches.map((item) => this.#load(segment, item))));
  }

  async add(segment: Segment, matches: Matches): Promise<Segment> {
    const earlier = segment.matches ?? [];
    if (matches.isEmpty) return { ...segment, matches: earlier };
    const encoded = matches.encode();
    let item = inlineMatches(encoded);
    if (segment.rows > INLINE.rows || earlier.join('').length + item.length > INLINE.characters) {
      item = await newFileName(this.#store);
      await this.#files.write(keyOf('sides', segment.stream, item), encoded);
    }
    return { ...segment, matches: [...earlier, item] };
  }

  async #load(segment: Segment, item: string): Promise<Matches> {
    const inlined = inlinedIn(item);
    if (inlined) return Matches.decode(inlined);
    const key = keyOf('sides', segment.stream, item);
    const cached = this.#cache.get(key);
    if (cached) return cached;
    const encoded = await this.#files.read(key);
    try {
      const matches = Matches.decode(encoded ?? Buffer.alloc(0));
      this.#cache.set(key, matches);
      return matches;
    } catch (error) {
      if (error instanceof TagpulseError) throw error;
      throw new DamageError([{ segment, reason: `has lost its list of matches, ${key}` }], error);
    }
  }
}
