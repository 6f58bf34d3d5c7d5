import type { Hint } from '../core/ports/store.ts';

export class HintListeners {
  readonly #listeners = new Set<(hint: Hint) => void>();

  add(listener: (hint: Hint) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  tell(hint: Hint): void {
    for (const listener of this.#listeners) listener(hint);
  }
}

/** Collections named `_like-this` change too often to announce. */
export function documentHint(collection: string): Hint | undefined {
  return collection.startsWith('_') ? undefined : { type: 'document', collection };
}
