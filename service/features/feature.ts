import type { Routes } from '../../api/app-type.ts';
import type { ApiContext } from '../../api/context.ts';
import type { Archive } from '../../storage/archive/open-archive.ts';
import type { Role, ServiceSettings } from '../settings.ts';

export interface ServiceContext extends ApiContext {
  config: ServiceSettings;
  roles: ReadonlySet<Role>;
  /** Opened once, for all the features that read it. */
  archive: Archive;
  /** Aborts when the service begins to stop. */
  signal: AbortSignal;
}

export interface RunningFeature {
  /** Served only in the `api` role. */
  routes?: Routes;
  /** Why posts are not being counted, if they are not. */
  problem?: () => Promise<string | undefined>;
  /** Called after the signal aborts and before the log, store and files close. */
  stop?(): Promise<void>;
}

/** Starts one part of the service. */
export type Feature = (context: ServiceContext) => Promise<RunningFeature>;
