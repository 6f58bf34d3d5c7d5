import type { Accents } from '../../../core/query/syntax.ts';
import type { NewTag, TagChange } from '../../../core/settings/tags.ts';
import type { WireTag } from '../../../core/wire/tags.ts';
import { send } from '../api/client.ts';
import { backfills, cardTags, chosenTags, tagList } from '../state/catalog.ts';
import { notify } from '../state/toasts.ts';
import { navigate } from '../state/view.ts';

/** People who type in the page seldom want `cafe` to miss `café`. Programs keep the API's `exact`. */
export const NEW_TAG_ACCENTS: Accents = 'ignore';

const chosenIds = (): string[] => chosenTags.value.map(({ id }) => id);

function reloadTags(): Promise<void> {
  backfills.reload();
  return tagList.reload();
}

export function toggleChosen({ id }: WireTag): void {
  const ids = chosenIds();
  navigate({ tags: ids.includes(id) ? ids.filter((each) => each !== id) : [...ids, id] });
}

export async function addTag({ query, name, accents = NEW_TAG_ACCENTS }: NewTag): Promise<void> {
  const tag = await send<WireTag>('POST', '/api/tags', { query: query.trim(), name, accents });
  await reloadTags();
  // Whatever else is chosen or crowds the page, the new tag is on the chart.
  if (chosenIds().length > 0 || !cardTags.value.some(({ id }) => id === tag.id)) toggleChosen(tag);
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
  const { query, name, accents } = tag;
  notify({ text: 'Tag removed.', undo: () => addTag({ query, accents, name: name === query ? undefined : name }) });
}
