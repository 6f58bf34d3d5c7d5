import type { DocumentStore, Lease, LeaseStore, StoredDocument } from '../../core/ports/store.ts';
import { documentHint } from '../hint-listeners.ts';
import type { Database } from './database.ts';
import { ThreadHints } from './thread-hints.ts';

const WHERE_KEY = 'WHERE collection = ? AND key_json = ?';

/** Keys are stored as JSON because the driver cuts text at a NUL. */
export class SqliteDocuments implements DocumentStore, LeaseStore {
  protected readonly db: Database;
  protected readonly hints: ThreadHints;
  // One process owns the folder, so leases need not outlive it, and a restart waits for none.
  // Only its main thread takes any.
  readonly #leases = new Map<string, { token: string; until: number }>();

  constructor(db: Database, path: string) {
    this.db = db;
    this.hints = new ThreadHints(path);
  }

  async document(collection: string, key: string): Promise<StoredDocument | undefined> {
    const sql = `SELECT json, revision FROM documents ${WHERE_KEY}`;
    const row = this.db.row<[string, string]>(sql, collection, JSON.stringify(key));
    return row && { json: row[0], revision: row[1] };
  }

  async documentRevision(collection: string, key: string): Promise<string | undefined> {
    return this.revisionOf(collection, key);
  }

  async documents(collection: string): Promise<Map<string, StoredDocument>> {
    const sql = 'SELECT key_json, json, revision FROM documents WHERE collection = ?';
    const rows = this.db.rows<[string, string, string]>(sql, collection);
    return new Map(rows.map(([key, json, revision]) => [JSON.parse(key), { json, revision }]));
  }

  async putDocument(collection: string, key: string, json: string, revision: string | undefined): Promise<boolean> {
    if (!this.db.transaction(() => this.writeDocument(collection, key, json, revision))) return false;
    this.announce(collection);
    return true;
  }

  async deleteDocument(collection: string, key: string): Promise<void> {
    if (this.db.run(`DELETE FROM documents ${WHERE_KEY}`, collection, JSON.stringify(key)) > 0)
      this.announce(collection);
  }

  async holdLease({ name, token }: Lease, ttlMs: number): Promise<boolean> {
    const held = this.#leases.get(name);
    if (held && held.token !== token && held.until > Date.now()) return false;
    this.#leases.set(name, { token, until: Date.now() + ttlMs });
    return true;
  }

  async releaseLease(lease: Lease): Promise<void> {
    if (this.#leases.get(lease.name)?.token === lease.token) this.#leases.delete(lease.name);
  }

  protected revisionOf(collection: string, key: string): string | undefined {
    return this.db.row<[string]>(`SELECT revision FROM documents ${WHERE_KEY}`, collection, JSON.stringify(key))?.[0];
  }

  protected writeDocument(collection: string, key: string, json: string, revision: string | undefined): boolean {
    if (this.revisionOf(collection, key) !== revision) return false;
    this.db.run(
      'REPLACE INTO documents VALUES (?, ?, ?, ?)',
      collection,
      JSON.stringify(key),
      crypto.randomUUID(),
      json,
    );
    return true;
  }

  protected announce(collection: string): void {
    const hint = documentHint(collection);
    if (hint) this.hints.tell(hint);
  }
}
