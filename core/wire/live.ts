import { z } from 'zod';
import type { Step } from '../windows/steps.ts';
import { stepSchema, streamNameSchema } from './common.ts';
import type { WireStream } from './streams.ts';
import type { WireTag } from './tags.ts';
import type { WireWindow } from './windows.ts';

export const liveQuerySchema = z.object({ stream: streamNameSchema, step: stepSchema.default('5s') });

export type LiveWindow = WireWindow & { tagId: string };

export interface SlowModel {
  name: string;
  /** In one processor. 0 while it loads, or fails. */
  postsPerSecond: number;
}

export interface LiveStatus {
  /** Null until the stream exists. */
  stream: WireStream | null;
  /** How long accepted posts have been waiting to be counted; 0 when none wait. */
  behindSeconds: number;
  /** The classifier that they wait for, if that is the cause. */
  slowModel?: SlowModel;
}

interface Update {
  status: LiveStatus;
  /** What to fetch again: `streams`, `settings` (tags, corrections, model), or another collection's name. */
  changed: string[];
}

/** A socket gets at most four messages a second, of all types together, and at least one every few seconds. */
export type LiveMessage =
  /** The recent windows. A later snapshot means that changes were skipped: fetch the range again. */
  | ({ type: 'snapshot'; step: Step; tags: WireTag[]; windows: LiveWindow[] } & Update)
  | ({ type: 'windows'; windows: LiveWindow[] } & Update)
  | ({ type: 'status' } & Update);
