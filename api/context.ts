import type { Files } from '../core/ports/files.ts';
import type { PostLog } from '../core/ports/log.ts';
import type { Logger } from '../core/ports/logger.ts';
import type { Meters } from '../core/ports/meters.ts';
import type { Store } from '../core/ports/store.ts';
import type { SettingsStore } from '../core/settings/settings.ts';

export interface ApiContext {
  log: PostLog;
  store: Store;
  files: Files;
  /** What users change while the service runs: tags, the chosen model and corrections. */
  settings: SettingsStore;
  logger: Logger;
  meters: Meters;
}
