import type { ComponentChildren, JSX } from 'preact';
import type { WireMix } from '../../../core/wire/trends.ts';
import { formatFound } from '../format.ts';
import { MixBar, Score, SentimentLegend } from './sentiment.tsx';

export const TOTALS_NOTE = 'These posts have no times, so there is no timeline.';
export const PARTLY_UNTIMED_NOTE =
  'Some posts came from a file without times. They are charted at the time of their replay.';

interface TotalsRow {
  key: string;
  name: ComponentChildren;
  mix: WireMix;
  /** Its count may be too low. */
  isPartial: boolean;
  onOpen(): void;
}

/** A bar for each row, as long as its count and split by sentiment. */
export function Totals({ rows }: { rows: TotalsRow[] }): JSX.Element {
  const largest = Math.max(1, ...rows.map(({ mix }) => mix.count));
  return (
    <>
      <ul class="totals">
        {rows.map(({ key, name, mix, isPartial, onOpen }) => (
          <li key={key}>
            <button type="button" class="row-link" title="List these posts" onClick={onOpen}>
              {name}
            </button>
            <span class="muted">
              {formatFound(mix.count, isPartial)}
              {(mix.count > 0 || !isPartial) && (mix.count === 1 ? ' post' : ' posts')}
            </span>
            <Score value={mix.avgSentiment} />
            <div class="totals-bar" style={{ width: `${(100 * mix.count) / largest}%` }}>
              {mix.count > 0 && <MixBar mix={mix} />}
            </div>
          </li>
        ))}
      </ul>
      <SentimentLegend />
    </>
  );
}
