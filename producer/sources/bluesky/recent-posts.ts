const GENERATION_SIZE = 50_000;

/** The ids of the latest posts by author, because the deletion of an account does not list them. */
export class RecentPosts {
  #newer = new Map<string, string[]>();
  #older = new Map<string, string[]>();
  #size = 0;

  add(author: string, id: string): void {
    if (++this.#size > GENERATION_SIZE) {
      this.#older = this.#newer;
      this.#newer = new Map();
      this.#size = 1;
    }
    const ids = this.#newer.get(author);
    if (ids) ids.push(id);
    else this.#newer.set(author, [id]);
  }

  takeByAuthor(author: string): string[] {
    const ids = [...(this.#older.get(author) ?? []), ...(this.#newer.get(author) ?? [])];
    this.#older.delete(author);
    this.#newer.delete(author);
    return ids;
  }
}
