import type { WireTag } from '../../../core/wire/tags.ts';
import { send } from '../api/client.ts';
import { backfills, cardTags, chosenTags, tagList } from '../state/catalog.ts';
import { notify } from '../state/toasts.ts';
import { navigate } from '../state/view.ts';

const chosenIds = (): string[] => chosenTags.value.map(({ id }) => id);

function reloadTags(): Promise<void> {
  backfills.reload();
  return tagList.reload();
}

export function toggleChosen({ id }: WireTag): void {
  const ids = chosenIds();
  navigate({ tags: ids.includes(id) ? ids.filter((each) => each !== id) : [...ids, id] });
}

export async function addTag(query: string, name?: string): Promise<void> {
  const tag = await send<WireTag>('POST', '/api/tags', { query: query.trim(), name });
  await reloadTags();
  // Whatever else is chosen or crowds the page, the new tag is on the chart.
  if (chosenIds().length > 0 || !cardTags.value.some(({ id }) => id === tag.id)) toggleChosen(tag);
}

export async function changeTag(
  tag: WireTag,
  change: Partial<Pick<WireTag, 'name' | 'query' | 'hidden'>>,
): Promise<void> {
  await send('PATCH', `/api/tags/${tag.id}`, change);
  if (change.hidden && chosenIds().includes(tag.id)) toggleChosen(tag);
  await reloadTags();
}

export async function removeTag(tag: WireTag): Promise<void> {
  await send('DELETE', `/api/tags/${tag.id}`);
  if (chosenIds().includes(tag.id)) toggleChosen(tag);
  await reloadTags();
  notify({ text: 'Tag removed.', undo: () => addTag(tag.query, tag.name === tag.query ? undefined : tag.name) });
}
