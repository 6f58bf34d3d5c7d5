import type { Routes } from '../../api/app-type.ts';
import type { Files } from '../../core/ports/files.ts';
import type { PostLog } from '../../core/ports/log.ts';
import type { Logger } from '../../core/ports/logger.ts';
import type { Meters } from '../../core/ports/meters.ts';
import type { Store } from '../../core/ports/store.ts';
import type { SettingsStore } from '../../core/settings/settings.ts';
import type { Role, ServiceSettings } from '../settings.ts';

export interface ServiceContext {
  config: ServiceSettings;
  roles: ReadonlySet<Role>;
  log: PostLog;
  store: Store;
  files: Files;
  /** What users change while the service runs: tags, the chosen model and corrections. */
  settings: SettingsStore;
  logger: Logger;
  meters: Meters;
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
