import type { JSX } from 'preact';
import { sumOf } from '../../../core/base/lists.ts';
import { countsIn } from '../../../core/settings/tag-scope.ts';
import type { WireTag } from '../../../core/wire/tags.ts';
import { Notes, Problem } from '../components/panel.tsx';
import { formatSpan, formatTime, plural } from '../format.ts';
import { streams } from '../state/catalog.ts';
import { fetchCoverage } from '../state/coverage.ts';
import { useResource } from '../state/resource.ts';

export interface Consequences {
  isRecounted: boolean;
  /** The streams in which the tag would stop counting. */
  leaves: string[];
  /** A sentence for each period that the archive could not give back. Undefined until that is known. */
  losses: string[] | undefined;
  error: string | undefined;
}

async function lossesIn(names: string[], signal: AbortSignal): Promise<string[]> {
  const losses: string[] = [];
  for (const name of names) {
    const { countableFrom, damaged } = await fetchCoverage(name, signal);
    if (countableFrom !== null) {
      losses.push(
        `In “${name}”, the time before ${formatTime(Date.parse(countableFrom))} cannot be counted again, because the archive lacks its posts. Any figures that the tag has for it will be lost.`,
      );
    }
    if (damaged.length > 0) {
      const from = Math.min(...damaged.map((file) => Date.parse(file.from)));
      const to = Math.max(...damaged.map((file) => Date.parse(file.to)));
      const posts = plural(
        sumOf(damaged, (file) => file.posts),
        'post',
      );
      losses.push(
        `In “${name}”, ${posts} of ${formatSpan(from, to)} cannot be counted again while the archive is damaged.`,
      );
    }
  }
  return losses;
}

/** What an edit would do to the windows that a tag has. */
export function useConsequences(tag: WireTag, edited: WireTag): Consequences {
  const isRecounted =
    edited.query.trim() !== tag.query || edited.accents !== tag.accents || edited.sentiment !== tag.sentiment;
  const counted = (streams.data.value ?? []).map(({ name }) => name).filter((name) => countsIn(tag, name));
  const leaves = counted.filter((name) => !countsIn(edited, name));
  const dropped = isRecounted ? counted : leaves;
  const losses = useResource(dropped.join(), (signal) => lossesIn(dropped, signal));
  return { isRecounted, leaves, losses: dropped.length > 0 ? losses.data.value : [], error: losses.error.value };
}

export function EditConsequences({ isRecounted, leaves, losses, error }: Consequences): JSX.Element {
  return (
    <>
      {isRecounted && (
        <p class="muted small">
          {losses?.length === 0
            ? 'The tag’s past is counted again with this change.'
            : 'The tag’s past is counted again as far as the archive holds it.'}
        </p>
      )}
      {leaves.length > 0 && (
        <p class="muted small">Its figures in {leaves.map((name) => `“${name}”`).join(', ')} are dropped.</p>
      )}
      <div role="status" hidden={!losses?.length}>
        <Notes notes={losses ?? []} />
      </div>
      <Problem>{error && `It is unknown how much can be counted again. ${error}`}</Problem>
    </>
  );
}
