import type { Accents, TagSentiment } from '../../../core/query/syntax.ts';
import type { NewTag, TagChange } from '../../../core/settings/tags.ts';
import type { WireTag } from '../../../core/wire/tags.ts';
import { send } from '../api/client.ts';
import { backfills, cardTags, chosenTags, streamName, tagList, tags } from '../state/catalog.ts';
import { notify } from '../state/toasts.ts';
import { navigate, view } from '../state/view.ts';

/** People who type in the page seldom want `cafe` to miss `café`. Programs keep the API's `exact`. */
export const NEW_TAG_ACCENTS: Accents = 'ignore';
/** For every tag that the page makes. Programs keep the API's `post`. */
export const NEW_TAG_SENTIMENT: TagSentiment = 'post';

const chosenIds = (): string[] => chosenTags.value.map(({ id }) => id);

function reloadTags(): Promise<void> {
  backfills.reload();
  return tagList.reload();
}

export function toggleChosen({ id }: WireTag): void {
  const ids = chosenIds();
  navigate({ tags: ids.includes(id) ? ids.filter((each) => each !== id) : [...ids, id] });
}

/** Whatever else is chosen or crowds the page, a tag that has just come to this stream is on the chart. */
async function chartNewcomer(tag: WireTag): Promise<void> {
  await reloadTags();
  // Explore summarises the chosen tag, so choosing another would change its subject.
  if (view.value.page === 'explore') return;
  if (tag.hidden || !tags.value.some(({ id }) => id === tag.id) || chosenIds().includes(tag.id)) return;
  if (chosenIds().length > 0 || !cardTags.value.some(({ id }) => id === tag.id)) toggleChosen(tag);
}

/** Without `streams`, it belongs to the stream on screen, or to all if there is none. */
export async function addTag({
  query,
  name,
  accents = NEW_TAG_ACCENTS,
  sentiment = NEW_TAG_SENTIMENT,
  streams = streamName.value ? [streamName.value] : null,
}: NewTag): Promise<void> {
  await chartNewcomer(
    await send<WireTag>('POST', '/api/tags', { query: query.trim(), name, accents, sentiment, streams }),
  );
}

export async function changeTag(tag: WireTag, change: TagChange): Promise<void> {
  await send('PATCH', `/api/tags/${tag.id}`, change);
  if (change.hidden && chosenIds().includes(tag.id)) toggleChosen(tag);
  await reloadTags();
}

export async function removeTag(tag: WireTag): Promise<void> {
  await send('DELETE', `/api/tags/${tag.id}`);
  if (chosenIds().includes(tag.id)) toggleChosen(tag);
  await reloadTags();
  notify({ text: 'Tag removed.', undo: () => restoreTag(tag) });
}

export async function restoreTag({ id }: WireTag): Promise<void> {
  await chartNewcomer(await send<WireTag>('POST', `/api/tags/${id}/restore`));
}
