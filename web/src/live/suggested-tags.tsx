import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { SECOND } from '../../../core/base/time.ts';
import type { WireSuggestions } from '../../../core/wire/suggestions.ts';
import { Offers } from '../components/offers.tsx';
import { Loaded } from '../components/panel.tsx';
import { tags } from '../state/catalog.ts';
import { stream, useRanged } from '../state/timeframe.ts';
import { attempt } from '../state/toasts.ts';
import { addTag, NEW_TAG_ACCENTS } from './tag-actions.ts';
import { CARDS_IN_A_ROW } from './tag-cards.tsx';

const SHOWN = 7;

/** Chips that moved under the pointer would make a click track the wrong term. */
const isAtRest = (): boolean => !document.querySelector('.suggested-tags .chip:hover');

function Suggestions(): JSX.Element {
  const params = { accents: NEW_TAG_ACCENTS, limit: SHOWN };
  const found = useRanged<WireSuggestions>('/suggestions', params, {
    on: ['replayed'],
    every: 10 * SECOND,
    when: isAtRest,
  });
  const [adding, setAdding] = useState<string[]>([]);
  const tracked = new Set([...tags.value.map(({ query }) => query), ...adding].map((query) => query.toLowerCase()));

  async function track(query: string): Promise<void> {
    setAdding((now) => [...now, query]);
    await attempt(() => addTag({ query, name: query.replaceAll('"', '') }));
    setAdding((now) => now.filter((each) => each !== query));
  }

  const offersOf = ({ suggestions, ...sample }: WireSuggestions): JSX.Element => (
    <Offers
      title={
        suggestions.length > 0 ? 'Suggested' : 'Suggested tags appear once posts share hashtags, mentions or names.'
      }
      verb="Start a tag for"
      sample={sample}
      offers={suggestions.map(({ query, count }) => ({
        text: query.replaceAll('"', ''),
        count,
        isTaken: tracked.has(query.toLowerCase()),
        onPick: () => track(query),
      }))}
    />
  );
  const isLoading = found.data.value === undefined && found.error.value === undefined;
  return (
    <section class="suggested-tags" aria-label="Suggested tags">
      {isLoading ? (
        <p class="muted small">Looking for tags to suggest…</p>
      ) : (
        <Loaded resource={found}>{offersOf}</Loaded>
      )}
    </section>
  );
}

/** A help at the start, which gives way once the stream has a row of tags. */
export function SuggestedTags(): JSX.Element | null {
  return stream.value?.kind !== 'demo' && tags.value.length <= CARDS_IN_A_ROW ? <Suggestions /> : null;
}
