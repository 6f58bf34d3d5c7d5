import { z } from 'zod';
import { incompleteShape } from './storage.ts';

/** POST /api/sql */
export const sqlRequestSchema = z.object({
  sql: z.string().max(100_000).describe('One SELECT over the table `posts`'),
});
export const sqlResultSchema = z.object({
  columns: z.array(z.string()),
  types: z.array(z.string()).describe("Each column's DuckDB type"),
  rows: z
    .array(z.array(z.unknown()))
    .describe('Times are ISO 8601. A number that a double cannot hold exactly is a string of its digits'),
  ...incompleteShape,
});
export type SqlResult = z.infer<typeof sqlResultSchema>;

/** GET /api/sql/schema */
export const sqlSchemaSchema = z.object({
  table: z.string(),
  columns: z.array(z.object({ name: z.string(), type: z.string(), description: z.string() })),
  examples: z.array(z.object({ title: z.string(), sql: z.string() })),
});
export type SqlSchema = z.infer<typeof sqlSchemaSchema>;
