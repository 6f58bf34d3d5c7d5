import type { JSX } from 'preact';
import { ExportLinks } from '../components/links.tsx';
import { Panel } from '../components/panel.tsx';
import { TagName } from '../components/tag-name.tsx';
import { TOTALS_NOTE, Totals } from '../components/totals.tsx';
import { openPosts } from '../posts/drill-down.ts';
import { filterIdOf } from '../state/all-posts.ts';
import { board } from '../state/board.ts';
import { AllPostsSwitch } from './all-posts-switch.tsx';
import { ChartNotice } from './chart-notice.tsx';

/** Stands in for the charts where posts have no times of their own. */
export function TotalsPanel(): JSX.Element | null {
  const shown = board.value;
  if (!shown) return null;
  const rows = shown.charted.map(({ tag, summary, unknown }) => ({
    key: tag.id,
    name: <TagName tag={tag} />,
    mix: summary,
    isPartial: unknown.length > 0,
    onOpen: () => openPosts({ tag: filterIdOf(tag) }),
  }));
  return (
    <Panel title="Totals" subtitle={TOTALS_NOTE} actions={<AllPostsSwitch />}>
      {shown.staleBecause && (
        <p class="callout" role="status">
          <strong>The totals and cards may be stale.</strong> {shown.staleBecause} Trying again…
        </p>
      )}
      {rows.length > 0 && <Totals rows={rows} />}
      <ChartNotice shown={shown} />
      <footer class="row row-end panel-footer">
        <ExportLinks what="posts" params={{ tag: rows.length === 1 ? filterIdOf(shown.charted[0].tag) : undefined }} />
      </footer>
    </Panel>
  );
}
