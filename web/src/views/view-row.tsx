import { Pencil, Trash2 } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { WireView } from '../../../core/wire/views.ts';
import { IconButton } from '../components/controls.tsx';
import { Problem } from '../components/panel.tsx';
import { useAction } from '../components/use-action.ts';
import { canEdit } from '../state/catalog.ts';
import { NameForm } from './name-form.tsx';
import { describeView, lossOf, openView, removeView, renameView } from './saved-views.ts';

export function ViewRow({ saved, onOpen }: { saved: WireView; onOpen(): void }): JSX.Element {
  const [mode, setMode] = useState<'renaming' | 'removing'>();
  const removal = useAction(() => removeView(saved));
  const loss = lossOf(saved);
  const cancel = (
    <button type="button" class="button" onClick={() => setMode(undefined)}>
      Cancel
    </button>
  );

  async function rename(name: string): Promise<void> {
    await renameView(saved, name);
    setMode(undefined);
  }

  function open(): void {
    openView(saved);
    onOpen();
  }

  if (mode === 'renaming') {
    return (
      <li>
        <NameForm label="New name" initial={saved.name} submit="Rename" onSubmit={rename}>
          {cancel}
        </NameForm>
      </li>
    );
  }
  return (
    <li>
      <div class="item-title">
        <button type="button" class="row-link" disabled={saved.streamGone} onClick={open}>
          <bdi class="truncate">{saved.name}</bdi>
          <small class="muted truncate">{describeView(saved)}</small>
        </button>
        {canEdit.value && (
          <>
            <IconButton icon={Pencil} label={`Rename ${saved.name}`} onClick={() => setMode('renaming')} />
            <IconButton icon={Trash2} label={`Remove ${saved.name}`} onClick={() => setMode('removing')} />
          </>
        )}
      </div>
      {loss && <p class="callout">{loss}</p>}
      {mode === 'removing' && (
        <div class="row row-end">
          <span class="muted small">Remove it for everybody?</span>
          {cancel}
          <button type="button" class="button danger" disabled={removal.busy} onClick={removal.submit}>
            Remove
          </button>
        </div>
      )}
      <Problem>{removal.error}</Problem>
    </li>
  );
}
