import { X } from 'lucide-preact';
import type { JSX } from 'preact';
import type { WireCorrection } from '../../../core/wire/scoring.ts';
import { send } from '../api/client.ts';
import { IconButton } from '../components/controls.tsx';
import { Loaded, Panel } from '../components/panel.tsx';
import { capitalise } from '../format.ts';
import { CorrectButton } from '../posts/correction-dialog.tsx';
import { canEdit } from '../state/catalog.ts';
import { announce, useGet } from '../state/resource.ts';
import { attempt } from '../state/toasts.ts';

async function remove(id: string): Promise<void> {
  await send('DELETE', `/api/corrections/${encodeURIComponent(id)}`);
  announce(['settings']);
}

export function CorrectionsPanel(): JSX.Element {
  const corrections = useGet<WireCorrection[]>('/api/corrections', undefined, { on: ['settings'] });
  return (
    <Panel title="Corrections" actions={<CorrectButton />}>
      <Loaded
        resource={corrections}
        empty="None yet. A correction makes a phrase neutral, positive or negative in later posts."
      >
        {(list) => (
          <ul class="items">
            {list.map(({ id, phrase, label }) => (
              <li key={id}>
                <div class="item-title">
                  <bdi class="truncate">{phrase}</bdi>
                  <span class={`badge ${label}`}>{capitalise(label)}</span>
                  {canEdit.value && (
                    <IconButton
                      icon={X}
                      label={`Remove the correction of ${phrase}`}
                      onClick={() => attempt(() => remove(id))}
                    />
                  )}
                </div>
              </li>
            ))}
          </ul>
        )}
      </Loaded>
    </Panel>
  );
}
