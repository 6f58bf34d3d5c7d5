import type { JSX } from 'preact';
import { SENTIMENTS, type Sentiment } from '../../../core/ports/scorer.ts';
import type { WireMix } from '../../../core/wire/trends.ts';
import { capitalise, formatScore, formatShare } from '../format.ts';
import { type Options, optionsOf } from './controls.tsx';

/** Averages this close to zero are not coloured. */
const LEVEL = 0.05;

export const SENTIMENT_OPTIONS = optionsOf(SENTIMENTS, capitalise);
export const SENTIMENT_FILTERS: Options<Sentiment | ''> = [['', 'All'], ...SENTIMENT_OPTIONS];

function toneOf(score: number | null): Sentiment {
  if (score === null || Math.abs(score) < LEVEL) return 'neutral';
  return score > 0 ? 'positive' : 'negative';
}

export function Score({ value }: { value: number | null }): JSX.Element {
  return <span class={`score ${toneOf(value)}`}>{formatScore(value)}</span>;
}

export function Verdict({ label, score }: { label: Sentiment | null; score: number | null }): JSX.Element {
  return (
    <span class={`badge ${label ?? ''}`}>{label ? `${capitalise(label)} ${formatScore(score)}` : 'Not scored'}</span>
  );
}

export function shareOf(mix: WireMix, label: Sentiment): string {
  return formatShare(mix.scored > 0 ? mix[label] / mix.scored : null);
}

export function MixBar({ mix }: { mix: WireMix }): JSX.Element {
  const text = mix.scored ? SENTIMENTS.map((label) => `${shareOf(mix, label)} ${label}`).join(', ') : 'Nothing scored';
  return (
    <span class="mix-bar" role="img" aria-label={text} title={text}>
      {SENTIMENTS.filter((label) => mix[label] > 0).map((label) => (
        <span key={label} class={`fill-${label}`} style={{ flexGrow: mix[label] }} />
      ))}
    </span>
  );
}

export function SentimentLegend(): JSX.Element {
  return (
    <ul class="legend">
      {SENTIMENTS.map((label) => (
        <li key={label}>
          <span class={`swatch swatch-rect fill-${label}`} /> {capitalise(label)}
        </li>
      ))}
    </ul>
  );
}
