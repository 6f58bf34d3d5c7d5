import { Bookmark } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Dialog } from '../components/dialog.tsx';
import { Loaded } from '../components/panel.tsx';
import { canEdit } from '../state/catalog.ts';
import { view } from '../state/view.ts';
import { NameForm } from './name-form.tsx';
import { describeView, onScreen, savedViews, saveView, shownView } from './saved-views.ts';
import { ViewRow } from './view-row.tsx';

function ViewsDialog({ onClose }: { onClose(): void }): JSX.Element {
  async function save(name: string): Promise<void> {
    await saveView(name, onScreen.value);
    onClose();
  }
  return (
    <Dialog title="Views" subtitle="A stream, tags and range under a name, for everybody here" onClose={onClose}>
      <div class="dialog-body">
        <Loaded resource={savedViews} empty="No view is saved yet.">
          {(list) => (
            <ul class="items">
              {list.map((saved) => (
                <ViewRow key={saved.id} saved={saved} onOpen={onClose} />
              ))}
            </ul>
          )}
        </Loaded>
        {canEdit.value && (
          <div class="stack divided">
            <NameForm label="Name what is on screen" submit="Save view" onSubmit={save} />
            <p class="muted small">
              {describeView(onScreen.value)}
              {onScreen.value.tags.length === 0 && '. To keep only some tags, click their names on the cards first.'}
            </p>
          </div>
        )}
      </div>
    </Dialog>
  );
}

export function ViewsButton(): JSX.Element | null {
  const [isOpen, setOpen] = useState(false);
  const name = shownView.value?.name;
  if (view.value.kiosk || !(canEdit.value || savedViews.data.value?.length)) return null;
  return (
    <>
      <button type="button" class="button views-button" aria-haspopup="dialog" onClick={() => setOpen(true)}>
        <Bookmark size={14} fill={name ? 'currentColor' : 'none'} />
        <bdi class="truncate">{name ? `View: ${name}` : 'Views'}</bdi>
      </button>
      {isOpen && <ViewsDialog onClose={() => setOpen(false)} />}
    </>
  );
}
