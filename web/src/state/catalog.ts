import { computed } from '@preact/signals';
import { SECOND } from '../../../core/base/time.ts';
import { countsIn } from '../../../core/settings/tag-scope.ts';
import { LIVE_STREAM } from '../../../core/streams/stream.ts';
import type { WireBackfill } from '../../../core/wire/history.ts';
import type { WireReplay } from '../../../core/wire/replays.ts';
import type { WireRetention } from '../../../core/wire/retention.ts';
import type { WireSession } from '../../../core/wire/session.ts';
import type { WireStream } from '../../../core/wire/streams.ts';
import type { WireTag } from '../../../core/wire/tags.ts';
import { get } from '../api/client.ts';
import { Resource } from './resource.ts';
import { view } from './view.ts';

/** More lines than this cannot be told apart, and each costs a request. */
const MOST_CARDS = 30;

export const session = new Resource<WireSession>(() => get('/api/session'));
export const streams = new Resource<WireStream[]>(() => get('/api/streams'), { on: ['streams'] });
export const replays = new Resource<WireReplay[]>(() => get('/api/replays'), { on: ['replays'] });
export const tagList = new Resource<WireTag[]>(() => get('/api/tags'), { on: ['settings'] });
/** Only a restart changes it, and an empty `on` has it loaded again after each reconnection. */
export const retention = new Resource<WireRetention>(() => get('/api/retention'), { on: [] });
export const backfills: Resource<WireBackfill[]> = new Resource(() => get('/api/backfills'), {
  on: ['settings'],
  every: SECOND,
  when: () => Boolean(backfills.data.peek()?.length),
});

export function startCatalog(): void {
  for (const resource of [session, retention, streams, replays, tagList, backfills]) resource.start();
}

export const canEdit = computed(() => session.data.value?.access === 'full' && !view.value.kiosk);

export const streamName = computed(() => {
  const known = streams.data.value ?? [];
  const usual = known.find(({ name }) => name === LIVE_STREAM) ?? known.find(({ kind }) => kind === 'demo') ?? known[0];
  return view.value.stream ?? usual?.name;
});

export const allTags = computed(() => tagList.data.value ?? []);

/** The tags that count in the stream on screen. */
export const tags = computed(() => allTags.value.filter((tag) => countsIn(tag, streamName.value ?? LIVE_STREAM)));

/** The tags that the address names, hidden or not. */
export const chosenTags = computed(() => tags.value.filter((tag) => view.value.tags.includes(tag.id)));

/** The tags whose windows are loaded. */
export const cardTags = computed(() => {
  const wanted = new Set([...chosenTags.value, ...tags.value.filter((tag) => !tag.hidden)]);
  const kept = new Set([...wanted].slice(0, MOST_CARDS));
  return tags.value.filter((tag) => kept.has(tag));
});

export function isCharted(tag: WireTag): boolean {
  return (chosenTags.value.length > 0 ? chosenTags.value : cardTags.value).some(({ id }) => id === tag.id);
}

export function isReplaying({ state }: WireReplay): boolean {
  return state === 'preparing' || state === 'playing' || state === 'paused';
}
