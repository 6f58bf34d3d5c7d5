import type { ArchiveSnapshot } from '../../../core/ports/archive.ts';
import type { Store } from '../../../core/ports/store.ts';
import { type SqlResult, sqlRequestSchema, sqlResultSchema, sqlSchemaSchema } from '../../../core/wire/sql.ts';
import type { App } from '../../app-type.ts';
import { type HistoryOptions, pendingDeletions, whileWanted } from './selection.ts';

async function snapshotOf(store: Store): Promise<ArchiveSnapshot> {
  const deletions = await Promise.all(
    (await store.streams()).map(async ({ name }) => ({ stream: name, ids: await pendingDeletions(store, name) })),
  );
  return { deletions: deletions.filter(({ ids }) => ids.length > 0), parts: await store.parts() };
}

export function addSqlRoutes(app: App, { store, sql, signal }: HistoryOptions): void {
  app.post(
    '/api/sql',
    {
      config: { readOnly: true },
      schema: {
        summary: 'Run one read-only query over the table `posts`',
        body: sqlRequestSchema,
        response: { 200: sqlResultSchema },
      },
    },
    async ({ body }, reply) => {
      const json = await sql.run(body.sql, () => snapshotOf(store), whileWanted(reply, signal));
      // Fastify sends a buffer as it is.
      return reply.type('application/json; charset=utf-8').send(json as unknown as SqlResult);
    },
  );

  app.get(
    '/api/sql/schema',
    { schema: { summary: 'List the columns of `posts`, with example queries', response: { 200: sqlSchemaSchema } } },
    async () => sql.schema,
  );
}
