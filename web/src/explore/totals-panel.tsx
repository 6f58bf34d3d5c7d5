import type { JSX } from 'preact';
import { SENTIMENTS } from '../../../core/ports/scorer.ts';
import type { DaySummary } from '../../../core/wire/summaries.ts';
import { lacksOf } from '../api/client.ts';
import { Loaded, Panel } from '../components/panel.tsx';
import { shareOf } from '../components/sentiment.tsx';
import { TOTALS_NOTE, Totals } from '../components/totals.tsx';
import { formatFound } from '../format.ts';
import { ALL_POSTS } from '../state/all-posts.ts';
import { tags } from '../state/catalog.ts';
import { mergeMixes } from '../timeline/series.ts';
import { exploredTag, openSummarised, useSummary } from './use-summary.ts';

function Figures({ days }: { days: DaySummary[] }): JSX.Element {
  const mix = mergeMixes(days);
  const isPartial = lacksOf(days).some((lack) => lack !== 'rescoring');
  const { id, name } = tags.value.find((tag) => tag.id === exploredTag.value) ?? ALL_POSTS;
  return (
    <>
      <Totals
        rows={[{ key: id, name: <bdi class="truncate">{name}</bdi>, mix, isPartial, onOpen: () => openSummarised({}) }]}
      />
      <div class="chips totals-labels">
        {SENTIMENTS.map((sentiment) => (
          <button key={sentiment} type="button" class="chip" onClick={() => openSummarised({ sentiment })}>
            {formatFound(mix[sentiment], isPartial)} {sentiment} <span class="muted">{shareOf(mix, sentiment)}</span>
          </button>
        ))}
      </div>
    </>
  );
}

export function TotalsPanel(): JSX.Element {
  const summary = useSummary<DaySummary[]>('/summaries/days');
  return (
    <Panel title="Totals" subtitle={TOTALS_NOTE}>
      <Loaded resource={summary}>{(days) => <Figures days={days} />}</Loaded>
    </Panel>
  );
}
