import { z } from 'zod';

export const GRANTS = ['full', 'read'] as const;
/** What a request may do: anything, or only what changes nothing. */
export type Grant = (typeof GRANTS)[number];

/** GET /api/session. DELETE /api/session signs the browser out. After a 401, reload: the server asks for a token. */
export const sessionSchema = z.object({
  access: z.enum(GRANTS).describe('With `read`, requests that would change something are refused'),
  tokenRequired: z.boolean(),
});
export type WireSession = z.infer<typeof sessionSchema>;
