import { TagpulseError } from '../base/errors.ts';
import type { PostLog } from '../ports/log.ts';
import type { Store } from '../ports/store.ts';
import type { SettingsStore } from '../settings/settings.ts';

const ATTEMPTS = 20;

/** Posts of the stream that are still in the log must not bring it back, so the log's end is noted with the deletion. */
export async function deleteStream(
  name: string,
  log: PostLog,
  store: Store,
  settingsStore: SettingsStore,
): Promise<void> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const { settings, revision } = await settingsStore.snapshot();
    const counted = await store.offsets();
    const stillNeeded = settings.deletedStreams.filter(
      (note) => note.name !== name && note.ends.some((end, partition) => (counted.get(partition) ?? 0) < end),
    );
    const deletedStreams = [...stillNeeded, { name, ends: await log.ends() }];
    const json = settingsStore.encode({ ...settings, deletedStreams, streamDeletions: settings.streamDeletions + 1 });
    if (await store.deleteStream(name, json, revision)) return;
  }
  throw new TagpulseError('conflict', 'The settings keep changing. Try again.');
}

/** Posts that reach the log just after their stream's deletion would bring it back. True if the stream is gone. */
export async function keepDeleted(
  name: string,
  log: PostLog,
  store: Store,
  settingsStore: SettingsStore,
): Promise<boolean> {
  if (await store.stream(name)) return false;
  await deleteStream(name, log, store, settingsStore);
  return true;
}
