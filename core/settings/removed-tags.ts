import { TagpulseError } from '../base/errors.ts';
import { LIMITS } from '../base/limits.ts';
import { HOUR } from '../base/time.ts';
import { ruleCollection } from '../documents/alert-records.ts';
import type { DocumentStore } from '../ports/store.ts';
import type { RemovedTag, Settings, SettingsStore, Tag } from './settings.ts';
import { freeColor, requireRoom, requireTag } from './tags.ts';

/** A day, and a margin for clocks that disagree. */
export const RESTORABLE_MS = 25 * HOUR;

/** The alert rule goes with the tag, because a new tag may take the id under which it is stored. */
export async function removeTag(store: DocumentStore, settings: SettingsStore, id: string): Promise<void> {
  const rules = ruleCollection(store);
  const rule = await rules.get(id);
  await settings.update((current) => {
    const tag = requireTag(current, id);
    return {
      ...current,
      tagVersion: current.tagVersion + 1,
      tags: current.tags.filter((other) => other !== tag),
      removedTags: [...current.removedTags, { ...tag, removedAt: Date.now(), rule }].slice(-LIMITS.tags),
    };
  });
  await rules.delete(id);
}

function requireRestorable(settings: Settings, id: string): RemovedTag {
  const removed = settings.removedTags.findLast((tag) => tag.id === id);
  if (!removed) {
    throw new TagpulseError('not_found', `No tag with the id "${id.slice(0, 64)}" was removed within the last day`);
  }
  if (settings.tags.some((tag) => tag.id === id)) {
    throw new TagpulseError('conflict', `Another tag has the id "${id}" now, so the removed one cannot come back`);
  }
  requireRoom(settings);
  return removed;
}

export async function restoreTag(store: DocumentStore, settings: SettingsStore, id: string): Promise<Tag> {
  // The rule goes first: after a crash between the two, the tag can still be restored.
  const { rule } = requireRestorable(await settings.read(), id);
  if (rule) await ruleCollection(store).set(id, rule);
  const saved = await settings.update((current) => {
    const removed = requireRestorable(current, id);
    const { removedAt, rule, ...tag } = removed;
    if (current.tags.some(({ color }) => color === tag.color)) tag.color = freeColor(current);
    return {
      ...current,
      tagVersion: current.tagVersion + 1,
      tags: [...current.tags, tag],
      removedTags: current.removedTags.filter((other) => other !== removed),
    };
  });
  return requireTag(saved, id);
}

/** Their windows are then freed as those of any series that no tag has. */
export async function forgetRemovedTags(settings: SettingsStore, now: number): Promise<void> {
  const isRestorable = ({ removedAt }: RemovedTag): boolean => now < removedAt + RESTORABLE_MS;
  if ((await settings.read()).removedTags.every(isRestorable)) return;
  await settings.update((current) => ({ ...current, removedTags: current.removedTags.filter(isRestorable) }));
}
