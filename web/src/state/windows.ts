import { signal } from '@preact/signals';
import type { LiveWindow } from '../../../core/wire/live.ts';
import type { WireTag } from '../../../core/wire/tags.ts';
import type { TagWindows } from '../timeline/tag-windows.ts';
import { type Scope, TagFeed } from './tag-feed.ts';

const feeds = new Map<string, { key: string; feed: TagFeed }>();
const revision = signal(0);
let drawPending = false;

/** Many tags finish loading at about the same time, and one drawing serves them all. */
function redraw(): void {
  if (drawPending) return;
  drawPending = true;
  requestAnimationFrame(() => {
    drawPending = false;
    revision.value++;
  });
}

const keyOf = (tag: WireTag, scope: Scope): string => `${scope.key} ${tag.accents} ${tag.sentiment} ${tag.query}`;

export function followWindows(tags: WireTag[], scope: Scope | undefined): void {
  const wanted = new Map(tags.map((tag) => [tag.id, scope && keyOf(tag, scope)]));
  for (const [id, { key, feed }] of feeds) {
    if (wanted.get(id) === key) continue;
    feed.close();
    feeds.delete(id);
  }
  if (!scope) return;
  for (const tag of tags) {
    const entry = feeds.get(tag.id) ?? { key: keyOf(tag, scope), feed: new TagFeed(tag.id, scope, redraw) };
    feeds.set(tag.id, entry);
    entry.feed.follow(scope);
  }
}

export function pushWindows(windows: LiveWindow[]): void {
  for (const window of windows) feeds.get(window.tagId)?.feed.put(window);
  if (windows.length > 0) revision.value++;
}

export function refreshWindows(tagIds: Iterable<string> = feeds.keys()): void {
  for (const id of tagIds) feeds.get(id)?.feed.refresh();
}

export function recheckSamples(): void {
  if (!document.hidden) for (const { feed } of feeds.values()) feed.recheckSamples();
}

/** Subscribes the caller to later changes. */
export function windowsOf(tag: WireTag, scope: Scope): { shown?: TagWindows; error?: string } {
  revision.value;
  const entry = feeds.get(tag.id);
  return entry?.key === keyOf(tag, scope) ? { shown: entry.feed.shown, error: entry.feed.error } : {};
}
