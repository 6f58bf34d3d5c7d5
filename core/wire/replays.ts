import { z } from 'zod';
import { isoTimeSchema, streamNameSchema } from './common.ts';
import { unscoredSchema } from './unscored.ts';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** As the time, id or label column: the file has none. */
export const NO_COLUMN = 'none';

const settingSchema = z.string().min(1).max(200);
const columnSchema = settingSchema.describe(`A column's name, or its number from 1, or "${NO_COLUMN}"`);

/** Overrides for what the reader finds by itself. */
export const readOptionsSchema = z.object({
  textColumn: columnSchema.describe('A name or a number from 1, or several to join, such as "title,body"').optional(),
  timeColumn: columnSchema.describe('As the other columns, or two joined by "+", such as "date+time"').optional(),
  idColumn: columnSchema.optional(),
  labelColumn: columnSchema.optional(),
  timezone: settingSchema.describe('For times without a zone, such as Europe/Berlin or +05:30').optional(),
  dateOrder: z.enum(DATE_ORDERS).optional(),
  encoding: settingSchema.optional(),
});
export type ReadOptions = z.infer<typeof readOptionsSchema>;

export const mappingSchema = z.object({
  format: z.string().describe('For people to read, such as "CSV" or "JSON (Mastodon)"'),
  encoding: z.string(),
  columns: z.array(z.string()).describe('Unique. A file without a header has "column 1", "column 2" and so on'),
  fields: z.record(z.string(), z.string()).describe('For each field of a post that the file has, its column'),
  dateOrder: z.enum(DATE_ORDERS).nullable().describe('Null unless the dates need one'),
});
export type Mapping = z.infer<typeof mappingSchema>;

const rejectSchema = z.object({ line: z.number(), reason: z.string() });

/** POST /api/uploads/:id/preview, with `readOptionsSchema` as its body. */
export const previewSchema = z.object({
  problem: z.string().nullable().describe('Why the file cannot be played with these options'),
  mapping: mappingSchema.nullable().describe('Null if not even columns were found'),
  rows: z.array(z.array(z.string())).describe('The first rows, in the order of `mapping.columns`'),
  posts: z.array(
    z.object({
      id: z.string(),
      time: isoTimeSchema.nullable(),
      text: z.string(),
      author: z.string().optional(),
      label: z.string().optional(),
    }),
  ),
  rejects: z.array(rejectSchema),
  warnings: z.array(z.string()),
  unscored: unscoredSchema.optional().describe('Of the first posts, by the current model'),
});
export type WirePreview = z.infer<typeof previewSchema>;

const fileNameSchema = z.string().min(1).max(255);
export const uploadQuerySchema = z.object({ name: fileNameSchema.optional() });
export const idParamsSchema = z.object({ id: z.uuid() });

/** POST /api/uploads?name=FILE, with the file as the body or in a multipart form. DELETE /api/uploads/:id drops it. */
export const uploadSchema = z.object({
  id: z.string(),
  name: z.string(),
  bytes: z.number(),
  stream: z.string().describe('The stream that it goes to unless another is named'),
  preview: previewSchema,
});
export type WireUpload = z.infer<typeof uploadSchema>;

const paceSchema = z.object({
  speed: z
    .union([z.literal('max'), z.coerce.number().positive()], 'must be a number above 0, or "max"')
    .describe('Keeps the original times. With neither speed nor rate, a file plays in about two minutes')
    .optional(),
  rate: z.coerce.number().positive().describe('Posts a second, each dated now').optional(),
});
export type Pace = z.infer<typeof paceSchema>;

/** POST /api/uploads/:id/replay, which answers 201 with the replay. */
export const replayOptionsSchema = readOptionsSchema.extend({
  ...paceSchema.shape,
  stream: streamNameSchema.optional(),
  sendAlerts: z.union([z.boolean(), z.stringbool()]).describe('Whether its alerts go to webhooks').optional(),
});
export type ReplayOptions = z.infer<typeof replayOptionsSchema>;

/** POST /api/replays uploads and starts in one request. The options are in the query, or fields of the form. */
export const replayQuerySchema = replayOptionsSchema.extend(uploadQuerySchema.shape);

export const ACTIVE_STATES = ['preparing', 'playing', 'paused'] as const;
export const REPLAY_STATES = [...ACTIVE_STATES, 'finished', 'stopped', 'failed', 'interrupted'] as const;
export type ReplayState = (typeof REPLAY_STATES)[number];

export function isActive(state: ReplayState): boolean {
  return (ACTIVE_STATES as readonly string[]).includes(state);
}

const countSchema = z.int().nonnegative();

export const tallySchema = z.object({
  rows: countSchema.describe('accepted + duplicates + rejected'),
  accepted: countSchema,
  duplicates: countSchema,
  rejected: countSchema,
  skipped: countSchema.describe('Events that are not posts, such as likes; they are not counted as rows'),
});
export type Tally = z.infer<typeof tallySchema>;

export function emptyTally(): Tally {
  return { rows: 0, accepted: 0, duplicates: 0, rejected: 0, skipped: 0 };
}

export const replayProgressSchema = z.object({
  sent: countSchema.describe('Posts that are durable in the log'),
  total: countSchema.nullable().describe('Posts to send, once known'),
  fraction: z.number().min(0).max(1).describe('How much has been played'),
  tally: tallySchema,
  untimed: z.literal(true).optional().describe('It has posts without times, and no rate was asked for'),
  warnings: z.array(z.string().max(2000)).max(20),
  rejects: z.array(rejectSchema.extend({ reason: z.string().max(2000) })).max(20),
});
export type ReplayProgress = z.infer<typeof replayProgressSchema>;

export function emptyProgress(): ReplayProgress {
  return { sent: 0, total: null, fraction: 0, tally: emptyTally(), warnings: [], rejects: [] };
}

/** GET /api/replays/:id, and POST /api/replays/:id/pause, /resume and /stop. DELETE stops and forgets it. */
export const replaySchema = z.object({
  id: z.string(),
  name: z.string(),
  stream: z.string(),
  origin: z.enum(['upload', 'command']),
  state: z.enum(REPLAY_STATES),
  error: z.string().nullable(),
  speed: z.union([z.literal('max'), z.number()]).nullable(),
  rate: z.number().nullable(),
  sendAlerts: z.boolean(),
  createdAt: isoTimeSchema,
  ...replayProgressSchema.shape,
});
export type WireReplay = z.infer<typeof replaySchema>;

/** GET /api/replays, newest first. Announced as `replays`, about once a second while one plays. */
export const replayListSchema = z.array(replaySchema);

export const MAX_MARKS = 20_000;
export const bookmarkParamsSchema = idParamsSchema.extend({ key: z.string().regex(/^[\w-]{22}$/) });
const markNameSchema = z.string().regex(/^(?:file|time)-[\w-]{22}$/);

/** GET /api/replays/:id/bookmarks/:key: how much of a file the replay's stream has, by digests of its posts. */
export const marksSchema = z.record(markNameSchema, z.int().positive());
export type Marks = z.infer<typeof marksSchema>;

/** PATCH at the same address. Null removes a mark. */
export const markChangesSchema = z.record(markNameSchema, z.int().positive().nullable());
export type MarkChanges = z.infer<typeof markChangesSchema>;

/** PUT /api/replays/:id: a client that sends the posts itself reports, and learns of a pause or a stop. */
export const replayReportSchema = paceSchema.extend({
  name: fileNameSchema,
  stream: streamNameSchema,
  sendAlerts: z.boolean(),
  state: z.enum(REPLAY_STATES).exclude(['paused', 'interrupted']),
  error: z.string().max(2000).optional(),
  progress: replayProgressSchema,
});
export type ReplayReport = z.infer<typeof replayReportSchema>;
