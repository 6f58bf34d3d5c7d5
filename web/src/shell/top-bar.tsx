import { HardDrive, LogOut, Moon, Sun } from 'lucide-preact';
import type { JSX } from 'preact';
import { send } from '../api/client.ts';
import { IconButton } from '../components/controls.tsx';
import { Link } from '../components/links.tsx';
import { capitalise } from '../format.ts';
import { session } from '../state/catalog.ts';
import { connection } from '../state/connection.ts';
import { theme, toggleTheme } from '../state/theme.ts';
import { attempt } from '../state/toasts.ts';
import { linkTo, PAGES, view } from '../state/view.ts';
import { showStorage } from '../storage/disk.ts';

const CONNECTION_TEXT = { connecting: 'Connecting', open: 'Connected', lost: 'Offline' };

async function signOut(): Promise<void> {
  await send('DELETE', '/api/session');
  location.reload();
}

export function TopBar(): JSX.Element {
  const isDark = theme.value === 'dark';
  return (
    <header class="top-bar">
      <div class="top-bar-content">
        <span class="brand">
          <img src="/icon.svg" alt="" width={24} height={24} /> Tagpulse
        </span>
        <nav aria-label="Pages">
          {PAGES.map((page) => (
            <Link key={page} href={linkTo({ page })} aria-current={page === view.value.page ? 'page' : undefined}>
              {capitalise(page)}
            </Link>
          ))}
        </nav>
        <div class="row">
          {session.data.value?.access === 'read' && <span class="badge">Read-only</span>}
          <span class={`state state-${connection.value}`}>{CONNECTION_TEXT[connection.value]}</span>
          <IconButton icon={HardDrive} label="Storage" onClick={() => showStorage(true)} />
          <IconButton
            icon={isDark ? Sun : Moon}
            label={`Switch to the ${isDark ? 'light' : 'dark'} theme`}
            onClick={toggleTheme}
          />
          {session.data.value?.tokenRequired && (
            <IconButton icon={LogOut} label="Sign out" onClick={() => attempt(signOut)} />
          )}
        </div>
      </div>
    </header>
  );
}
