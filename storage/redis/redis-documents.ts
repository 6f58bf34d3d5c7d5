import type { DocumentStore, Lease, LeaseStore, StoredDocument } from '../../core/ports/store.ts';
import type { RedisConnection } from './redis-connection.ts';
import { hintFor } from './script-arguments.ts';

export class RedisDocuments implements DocumentStore, LeaseStore {
  protected readonly connection: RedisConnection;

  constructor(connection: RedisConnection) {
    this.connection = connection;
  }

  // Revisions are read before contents. One that is too old only makes the next write start over.
  async document(collection: string, key: string): Promise<StoredDocument | undefined> {
    const [revision, json] = await this.connection.run((redis) =>
      Promise.all([
        redis.hget(this.key('revisions', collection), key),
        redis.hget(this.key('documents', collection), key),
      ]),
    );
    return revision === null || json === null ? undefined : { json, revision };
  }

  async documentRevision(collection: string, key: string): Promise<string | undefined> {
    return (await this.connection.run((redis) => redis.hget(this.key('revisions', collection), key))) ?? undefined;
  }

  async documents(collection: string): Promise<Map<string, StoredDocument>> {
    const [revisions, contents] = await this.connection.run((redis) =>
      Promise.all([redis.hgetall(this.key('revisions', collection)), redis.hgetall(this.key('documents', collection))]),
    );
    const keys = Object.keys(contents).filter((key) => Object.hasOwn(revisions, key));
    return new Map(keys.map((key) => [key, { json: contents[key], revision: revisions[key] }]));
  }

  putDocument(collection: string, key: string, json: string, revision: string | undefined): Promise<boolean> {
    const args = [collection, key, json, revision ?? '', crypto.randomUUID(), hintFor(collection)];
    return this.connection.script('putDocument', args);
  }

  async deleteDocument(collection: string, key: string): Promise<void> {
    await this.connection.script('deleteDocument', [collection, key, hintFor(collection)]);
  }

  holdLease({ name, token }: Lease, ttlMs: number): Promise<boolean> {
    return this.connection.script('holdLease', [name, token, Math.ceil(ttlMs)]);
  }

  async releaseLease({ name, token }: Lease): Promise<void> {
    await this.connection.script('releaseLease', [name, token]);
  }

  /** A user's name always comes last in a key, so it cannot be taken for another part. */
  protected key(...parts: Array<string | number>): string {
    return this.connection.prefix + parts.join(':');
  }
}
