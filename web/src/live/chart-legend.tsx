import { Bell } from 'lucide-preact';
import type { JSX } from 'preact';
import { pointAt } from '../charts/time-charts.tsx';
import type { Band } from '../charts/unknown-bands.ts';
import { TagName } from '../components/tag-name.tsx';
import { plural } from '../format.ts';
import { cardTags, chosenTags, isCharted } from '../state/catalog.ts';
import { FEW_POSTS } from '../timeline/series.ts';
import { toggleChosen } from './tag-actions.ts';
import { CARDS_IN_A_ROW } from './tag-cards.tsx';

/** While all cards are in sight above the charts, they are the legend. */
export function TagLegend(): JSX.Element {
  return (
    <ul class={cardTags.value.length > CARDS_IN_A_ROW ? 'legend' : 'legend narrow-only'} aria-label="Legend">
      {cardTags.value.map((tag) => (
        <li key={tag.id}>
          <button
            type="button"
            class={isCharted(tag) ? 'legend-tag' : 'legend-tag legend-off'}
            aria-label={`Choose ${tag.name}`}
            aria-pressed={chosenTags.value.includes(tag)}
            onClick={() => toggleChosen(tag)}
            onPointerEnter={() => pointAt(tag.id)}
            onPointerLeave={() => pointAt(undefined)}
          >
            <TagName tag={tag} />
          </button>
        </li>
      ))}
    </ul>
  );
}

const MOST_NOTES = 4;

export function UnknownKey({ bands }: { bands: Band[] }): JSX.Element | null {
  if (bands.length === 0) return null;
  return (
    <ul class="unknown-key small muted">
      {bands.slice(0, MOST_NOTES).map(({ note }) => (
        <li key={note}>
          <span class="key key-unknown" /> {note}
        </li>
      ))}
      {bands.length > MOST_NOTES && (
        <li>Point at the chart for {plural(bands.length - MOST_NOTES, 'more such period')}.</li>
      )}
    </ul>
  );
}

export function ChartKey({ hasGaps, hasAlerts }: { hasGaps: boolean; hasAlerts: boolean }): JSX.Element {
  return (
    <ul class="legend">
      <li>
        <span class="key key-open" /> Still filling
      </li>
      <li>
        <span class="key key-faint" /> Under {FEW_POSTS} posts
      </li>
      {hasGaps && (
        <li>
          <span class="key key-gap" /> Source gap
        </li>
      )}
      {hasAlerts && (
        <li>
          <Bell size={12} /> Alert
        </li>
      )}
    </ul>
  );
}
