import type { JSX } from 'preact';
import { MINUTE } from '../../../core/base/time.ts';
import type { WireRemovedTag } from '../../../core/wire/tags.ts';
import { Loaded } from '../components/panel.tsx';
import { TagName } from '../components/tag-name.tsx';
import { formatTime } from '../format.ts';
import { useGet } from '../state/resource.ts';
import { attempt } from '../state/toasts.ts';
import { restoreTag } from './tag-actions.ts';

export function RemovedTags(): JSX.Element | null {
  const removed = useGet<WireRemovedTag[]>('/api/removed-tags', undefined, { on: ['settings'], every: 5 * MINUTE });
  const count = removed.data.value?.length;
  if (!count) return null;
  return (
    <details class="small removed-tags">
      <summary class="muted">Recently removed ({count})</summary>
      <Loaded resource={removed}>
        {(list) => (
          <ul>
            {list.map((tag) => (
              <li key={`${tag.id} ${tag.removedAt}`} class="row">
                <TagName tag={tag} />
                <button
                  type="button"
                  class="link"
                  aria-label={`Restore ${tag.name}`}
                  onClick={() => attempt(() => restoreTag(tag))}
                >
                  Restore
                </button>
                <span class="muted">until {formatTime(Date.parse(tag.restorableUntil))}</span>
              </li>
            ))}
          </ul>
        )}
      </Loaded>
    </details>
  );
}
