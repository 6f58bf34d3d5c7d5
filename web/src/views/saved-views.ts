import { computed } from '@preact/signals';
import { toIso } from '../../../core/base/time.ts';
import type { WireView } from '../../../core/wire/views.ts';
import { get, send } from '../api/client.ts';
import { formatSpan } from '../format.ts';
import { chosenTags, streamName } from '../state/catalog.ts';
import { Resource } from '../state/resource.ts';
import { rangeChoice } from '../state/timeframe.ts';
import { notify } from '../state/toasts.ts';
import { navigate, view } from '../state/view.ts';
import type { RangeChoice } from '../timeline/range.ts';

/** What a view holds, apart from its name. */
export type ViewContent = Pick<WireView, 'stream' | 'tags' | 'range' | 'allPosts'>;

export const savedViews = new Resource<WireView[]>(() => get('/api/views'), { on: ['views', 'settings', 'streams'] });

export const onScreen = computed((): ViewContent => {
  const range = rangeChoice.value;
  return {
    stream: streamName.value ?? '',
    tags: chosenTags.value.map(({ id, name }) => ({ id, name, gone: false })),
    range: typeof range === 'string' ? range : { from: toIso(range.from), to: toIso(range.to) },
    allPosts: view.value.allPosts,
  };
});

const idsOf = ({ tags }: ViewContent): string[] => tags.filter(({ gone }) => !gone).map(({ id }) => id);
const keyOf = (content: ViewContent): string =>
  JSON.stringify([content.stream, idsOf(content).sort(), content.range, content.allPosts]);

/** The saved view that the page shows in full, if any. */
export const shownView = computed(() =>
  savedViews.data.value?.find((saved) => !lossOf(saved) && keyOf(saved) === keyOf(onScreen.value)),
);

function rangeOf({ range }: ViewContent): RangeChoice {
  return typeof range === 'string' ? range : { from: Date.parse(range.from), to: Date.parse(range.to) };
}

export function describeView(content: ViewContent): string {
  const range = rangeOf(content);
  const tags = content.tags.map(({ name }) => name).join(', ') || 'all tags';
  const time =
    typeof range === 'object' ? formatSpan(range.from, range.to) : range === 'all' ? 'all time' : `last ${range}`;
  return [content.stream, content.allPosts ? `${tags} and all posts` : tags, time].join(' · ');
}

/** What the view can no longer show. */
export function lossOf({ stream, streamGone, tags }: WireView): string | undefined {
  if (streamGone) return `Its stream “${stream}” is gone.`;
  const gone = tags.filter((tag) => tag.gone).map(({ name }) => `“${name}”`);
  if (gone.length === 0) return undefined;
  return `${gone.length === 1 ? `Its tag ${gone[0]} is` : `Its tags ${gone.join(', ')} are`} gone from “${stream}”.`;
}

export function openView(saved: WireView): void {
  const [tags, loss] = [idsOf(saved), lossOf(saved)];
  navigate({ stream: saved.stream, tags, range: rangeOf(saved), allPosts: saved.allPosts, step: undefined });
  if (loss) notify({ text: tags.length > 0 ? loss : `${loss} The stream’s other tags are shown.` });
}

export async function saveView(name: string, content: ViewContent): Promise<void> {
  const { stream, range, allPosts } = content;
  await send('POST', '/api/views', { name, stream, tags: idsOf(content), range, allPosts });
  await savedViews.reload();
}

export async function renameView({ id }: WireView, name: string): Promise<void> {
  await send('PATCH', `/api/views/${id}`, { name });
  await savedViews.reload();
}

export async function removeView({ id }: WireView): Promise<void> {
  await send('DELETE', `/api/views/${id}`);
  await savedViews.reload();
}
