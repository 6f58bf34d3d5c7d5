import type { JSX } from 'preact';
import { ReplayPanel } from '../replay/replay-panel.tsx';
import { NoStream } from '../shell/no-stream.tsx';
import { ScopeBar } from '../shell/scope-bar.tsx';
import { canEdit } from '../state/catalog.ts';
import { stream } from '../state/timeframe.ts';
import { view } from '../state/view.ts';
import { ChartPanel } from './chart-panel.tsx';
import { RisingHashtags } from './rising-hashtags.tsx';
import { SamplePanel } from './sample-panel.tsx';
import { SourcesPanel } from './sources-panel.tsx';
import { TagBox } from './tag-box.tsx';
import { TagCards } from './tag-cards.tsx';

export function LivePage(): JSX.Element {
  const hasStream = stream.value !== undefined;
  return (
    <>
      <ScopeBar />
      {canEdit.value && <TagBox />}
      <TagCards />
      <div class="with-sidebar">
        <div class="stack">
          {hasStream ? <ChartPanel /> : <NoStream />}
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
