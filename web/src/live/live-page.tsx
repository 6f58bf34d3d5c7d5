import type { JSX } from 'preact';
import { ReplayPanel } from '../replay/replay-panel.tsx';
import { NoStream } from '../shell/no-stream.tsx';
import { ScopeBar } from '../shell/scope-bar.tsx';
import { canEdit, cardTags } from '../state/catalog.ts';
import { isUntimed, stream } from '../state/timeframe.ts';
import { view } from '../state/view.ts';
import { LiveStories } from '../stories/stories-panel.tsx';
import { ChartPanel } from './chart-panel.tsx';
import { RisingHashtags } from './rising-hashtags.tsx';
import { SamplePanel } from './sample-panel.tsx';
import { SourcesPanel } from './sources-panel.tsx';
import { SuggestedTags } from './suggested-tags.tsx';
import { TagBox } from './tag-box.tsx';
import { CARDS_IN_A_ROW, TagCards } from './tag-cards.tsx';
import { TotalsPanel } from './totals-panel.tsx';

export function LivePage(): JSX.Element {
  const hasStream = stream.value !== undefined;
  const Overview = isUntimed.value ? TotalsPanel : ChartPanel;
  // More than two rows of cards would push the charts off the screen.
  const cardsLead = cardTags.value.length <= 2 * CARDS_IN_A_ROW;
  return (
    <>
      <ScopeBar />
      {canEdit.value && <TagBox />}
      {canEdit.value && hasStream && <SuggestedTags />}
      {cardsLead && <TagCards />}
      <div class="with-sidebar">
        <div class="stack">
          {hasStream ? (
            <LiveStories>
              <Overview />
            </LiveStories>
          ) : (
            <NoStream />
          )}
          {!cardsLead && <TagCards />}
          <SamplePanel />
        </div>
        <div class="stack">
          {hasStream && <RisingHashtags />}
          {!view.value.kiosk && <ReplayPanel />}
          {!view.value.kiosk && <SourcesPanel />}
        </div>
      </div>
    </>
  );
}
