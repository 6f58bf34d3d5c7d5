import type { JSX } from 'preact';
import type { WireTag } from '../../../core/wire/tags.ts';
import { tagStyle } from '../charts/palette.ts';
import { theme } from '../state/theme.ts';

export function TagName({ tag }: { tag: WireTag }): JSX.Element {
  const { color, shape } = tagStyle(tag.color, theme.value);
  return (
    <span class="tag-name">
      <span class={`swatch swatch-${shape}`} style={{ background: color }} />
      <bdi class="truncate">{tag.name}</bdi>
    </span>
  );
}
