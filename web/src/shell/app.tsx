import type { JSX } from 'preact';
import { useEffect, useErrorBoundary } from 'preact/hooks';
import { messageOf } from '../../../core/base/errors.ts';
import { AlertsPage } from '../alerts/alerts-page.tsx';
import { Loaded, Problem } from '../components/panel.tsx';
import { ExplorePage } from '../explore/explore-page.tsx';
import { capitalise } from '../format.ts';
import { LivePage } from '../live/live-page.tsx';
import { ModelsPage } from '../models/models-page.tsx';
import { CorrectionDialog } from '../posts/correction-dialog.tsx';
import { correcting, drillDown } from '../posts/drill-down.ts';
import { PostsDrawer } from '../posts/posts-drawer.tsx';
import { streamName, streams, tagList } from '../state/catalog.ts';
import { type Page, view } from '../state/view.ts';
import { isStorageOpen } from '../storage/disk.ts';
import { StorageDialog } from '../storage/storage-dialog.tsx';
import { DamageNotice, DiskNotice } from '../storage/storage-notices.tsx';
import { Banners, Toasts } from './notices.tsx';
import { TopBar } from './top-bar.tsx';

const PAGE_CONTENT: Record<Page, () => JSX.Element> = {
  live: LivePage,
  explore: ExplorePage,
  models: ModelsPage,
  alerts: AlertsPage,
};

function Content({ page }: { page: Page }): JSX.Element {
  const [error] = useErrorBoundary();
  const PageContent = PAGE_CONTENT[page];
  if (error) return <Problem>This page failed: {messageOf(error)}. Reloading may help.</Problem>;
  return <Loaded resource={streams}>{() => <Loaded resource={tagList}>{() => <PageContent />}</Loaded>}</Loaded>;
}

export function App(): JSX.Element {
  const { page, kiosk } = view.value;
  const title = [page === 'live' ? streamName.value : capitalise(page), 'Tagpulse'].filter(Boolean).join(' · ');
  useEffect(() => {
    document.title = title;
  }, [title]);
  return (
    <>
      <a class="skip-link" href="#content">
        Skip to the content
      </a>
      {!kiosk && <TopBar />}
      <Banners />
      <main id="content" class={kiosk ? 'page kiosk' : 'page'}>
        <h1 class="visually-hidden">{capitalise(page)}</h1>
        <DiskNotice />
        {(page === 'live' || page === 'explore') && <DamageNotice />}
        <Content key={page} page={page} />
      </main>
      {drillDown.value && <PostsDrawer drill={drillDown.value} />}
      {correcting.value !== undefined && <CorrectionDialog suggested={correcting.value} />}
      {isStorageOpen.value && <StorageDialog />}
      <Toasts />
    </>
  );
}
