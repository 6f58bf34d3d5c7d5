import { z } from 'zod';
import { LABEL_KINDS } from '../../../core/settings/training-options.ts';

export const targetSchema = z.object({
  kind: z.enum(LABEL_KINDS),
  /** The column that it was learned from. */
  column: z.string(),
  /** Empty for a number. */
  classes: z.array(z.string()),
  /** The name of the scale, if sentiment was written as numbers. */
  scale: z.string().optional(),
});
/** What a model predicts. */
export type Target = z.infer<typeof targetSchema>;

/** How many scores a model gives for a row. */
export function widthOf({ classes }: Target): number {
  return Math.max(1, classes.length);
}
