import { Download, Trash2 } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { WireModel } from '../../../core/wire/models.ts';
import { send } from '../api/client.ts';
import { IconButton } from '../components/controls.tsx';
import { FormDialog } from '../components/dialog.tsx';
import { Loaded, Panel } from '../components/panel.tsx';
import { canEdit } from '../state/catalog.ts';
import { announce, type Resource } from '../state/resource.ts';
import { attempt, notify } from '../state/toasts.ts';
import { ALGORITHM_NAMES, figuresOf } from './describe.ts';

async function activate({ id, name }: WireModel): Promise<void> {
  await send('PUT', '/api/models/active', { id });
  announce(['settings']);
  notify({ text: `“${name}” scores new posts from now on.` });
}

export function UseModelButton({ model }: { model: WireModel }): JSX.Element | null {
  if (model.active) return <span class="badge badge-accent">In use</span>;
  if (!model.streamable || !canEdit.value) return null;
  return (
    <button type="button" class="button" onClick={() => attempt(() => activate(model))}>
      Use for the stream
    </button>
  );
}

function describe({ builtIn, algorithm, evaluation, streamable }: WireModel): string {
  const facts = [
    builtIn && 'Built in',
    algorithm && ALGORITHM_NAMES[algorithm],
    evaluation && figuresOf(evaluation)[0].join(' '),
    !streamable && 'Does not give sentiment from text alone',
  ];
  return facts.filter(Boolean).join(' · ');
}

function ModelRow({ model }: { model: WireModel }): JSX.Element {
  const [deleting, setDeleting] = useState(false);
  const path = `/api/models/${model.id}`;
  const remove = (): Promise<void> => send('DELETE', path).then(() => announce(['models']));
  return (
    <li>
      <div class="item-title">
        <h3 class="truncate">{model.name}</h3>
        <UseModelButton model={model} />
      </div>
      <div class="item-title">
        <p class="muted small">{describe(model)}</p>
        {!model.builtIn && (
          <a class="icon-button" download href={`${path}/file`} aria-label={`Download ${model.name}`} title="Download">
            <Download size={15} />
          </a>
        )}
        {!model.builtIn && canEdit.value && (
          <IconButton
            icon={Trash2}
            label={`Delete ${model.name}`}
            disabled={model.active}
            onClick={() => setDeleting(true)}
          />
        )}
      </div>
      {deleting && (
        <FormDialog
          title={`Delete “${model.name}”?`}
          submit="Delete"
          danger
          onSubmit={remove}
          onClose={() => setDeleting(false)}
        >
          <p class="muted">Posts that it has scored keep their scores.</p>
        </FormDialog>
      )}
    </li>
  );
}

export function ModelList({ models }: { models: Resource<WireModel[]> }): JSX.Element {
  return (
    <Panel title="Models" subtitle="The one in use scores new posts in every stream">
      <Loaded resource={models}>
        {(list) => (
          <ul class="items">
            {list.map((model) => (
              <ModelRow key={model.id} model={model} />
            ))}
          </ul>
        )}
      </Loaded>
    </Panel>
  );
}
