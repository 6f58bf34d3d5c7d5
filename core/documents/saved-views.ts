import { TagpulseError } from '../base/errors.ts';
import { LIMITS } from '../base/limits.ts';
import type { DocumentStore } from '../ports/store.ts';
import type { Tag } from '../settings/settings.ts';
import type { NewView } from '../wire/views.ts';
import { Collection } from './collection.ts';

export interface SavedView extends Omit<NewView, 'tags'> {
  id: string;
  /** As they were when it was saved, so that a tag which is gone can still be named. */
  tags: Array<Pick<Tag, 'id' | 'name' | 'query'>>;
}

/** All views are one document, so that the limit and the names hold across processes. */
const KEY = 'all';

function requireView(views: SavedView[], id: string): SavedView {
  const view = views.find((each) => each.id === id);
  if (!view) throw new TagpulseError('not_found', `There is no view with the id "${id.slice(0, 64)}"`);
  return view;
}

function requireFreeName(others: SavedView[], name: string): void {
  if (others.some((view) => view.name.toLowerCase() === name.toLowerCase()))
    throw new TagpulseError('conflict', `There is already a view named "${name}"`);
}

export class SavedViews {
  readonly #collection: Collection<SavedView[]>;

  constructor(store: DocumentStore) {
    this.#collection = new Collection(store, 'views');
  }

  async all(): Promise<SavedView[]> {
    return ((await this.#collection.get(KEY)) ?? []).sort((a, b) => a.name.localeCompare(b.name));
  }

  async create(input: Omit<SavedView, 'id'>): Promise<SavedView> {
    const view = { ...input, id: crypto.randomUUID() };
    await this.#collection.update(KEY, (views = []) => {
      requireFreeName(views, view.name);
      if (views.length < LIMITS.views) return [...views, view];
      throw new TagpulseError('limit_reached', `There are already ${LIMITS.views} views. Remove one first.`);
    });
    return view;
  }

  async rename(id: string, name: string): Promise<SavedView> {
    const saved = await this.#collection.update(KEY, (views = []) => {
      const view = requireView(views, id);
      const others = views.filter((other) => other !== view);
      requireFreeName(others, name);
      return [...others, { ...view, name }];
    });
    return requireView(saved ?? [], id);
  }

  async remove(id: string): Promise<void> {
    await this.#collection.update(KEY, (views = []) => views.toSpliced(views.indexOf(requireView(views, id)), 1));
  }
}
