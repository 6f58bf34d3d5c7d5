import type { JSX } from 'preact';
import type { TowardPreview } from '../../../core/wire/history.ts';
import { formatCount } from '../format.ts';

/** What scoring toward the tag changes among its `matches`, or why it changes nothing. */
export function TowardDifferences({ toward, matches }: { toward: TowardPreview; matches: number }): JSX.Element {
  return <p class={toward.different > 0 ? 'small' : 'muted small'}>{describe(toward, matches)}</p>;
}

function describe({ modelKnowsTargets, compared, targeted, different }: TowardPreview, matches: number): string {
  if (!modelKnowsTargets) return 'The model in use only scores whole posts, so scoring toward the tag changes nothing.';
  if (compared === 0) return 'There are no posts yet to show what scoring toward the tag changes.';
  const among = compared < matches ? `the latest ${formatCount(compared)}` : 'them';
  if (targeted > 0)
    return `Scoring toward the tag relabels ${different > 0 ? formatCount(different) : 'none'} of ${among}.`;
  return `The whole post’s score stands in all of ${among}: the query names nothing in their text, or the model cannot score toward a name in their language.`;
}
