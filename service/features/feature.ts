import type { Option, OptionValues } from 'commander';
import type { Routes } from '../../api/app-type.ts';
import type { PostLog } from '../../core/ports/log.ts';
import type { Logger } from '../../core/ports/logger.ts';
import type { Store } from '../../core/ports/store.ts';
import type { SettingsStore } from '../../core/settings/settings.ts';

export const ROLES = ['api', 'processor', 'producer'] as const;
export type Role = (typeof ROLES)[number];

export interface ServiceContext {
  /** The parsed `serve` options of all features. */
  options: OptionValues;
  roles: ReadonlySet<Role>;
  /** This installation's folder, which all its processes share. It exists. */
  dataDir: string;
  log: PostLog;
  store: Store;
  settings: SettingsStore;
  logger: Logger;
  /** Aborts when the service begins to stop. */
  signal: AbortSignal;
}

export interface RunningFeature {
  /** Served only in the `api` role. */
  routes?: Routes;
  /** Called after the signal aborts and before the log and store close. */
  stop?(): Promise<void>;
}

/** A part of `serve`. Every command loads its options, so `start` imports heavy modules only when it runs. */
export interface Feature {
  /** Each also becomes a `TAGPULSE_*` variable. */
  options: Option[];
  start(context: ServiceContext): Promise<RunningFeature>;
}
