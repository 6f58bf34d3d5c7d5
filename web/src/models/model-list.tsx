import { Download, Plus, Trash2 } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { WireModel } from '../../../core/wire/models.ts';
import { send } from '../api/client.ts';
import { IconButton } from '../components/controls.tsx';
import { FormDialog } from '../components/dialog.tsx';
import { Loaded, Panel, Problem } from '../components/panel.tsx';
import { canEdit } from '../state/catalog.ts';
import { announce, type Resource } from '../state/resource.ts';
import { attempt, notify } from '../state/toasts.ts';
import { ALGORITHM_NAMES, figuresOf } from './describe.ts';
import { addHubModel, HubDialog } from './hub-dialog.tsx';

async function activate({ id, name, revision }: WireModel): Promise<void> {
  await send('PUT', '/api/models/active', { id });
  announce(['settings']);
  notify({ text: `“${name}” scores new posts ${revision ? 'that match a tag ' : ''}from now on.` });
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

function describe({ builtIn, algorithm, evaluation, streamable, revision, download }: WireModel): string {
  if (download) return download.error ? 'Cannot be used' : `${download.stage}: ${Math.floor(download.progress * 100)}%`;
  const facts = [
    builtIn && 'Built in',
    revision && `Commit ${revision.slice(0, 7)} · For posts that match a tag`,
    algorithm && ALGORITHM_NAMES[algorithm],
    evaluation && figuresOf(evaluation)[0].join(' '),
    !streamable && 'Does not give sentiment from text alone',
  ];
  return facts.filter(Boolean).join(' · ');
}

function ModelRow({ model }: { model: WireModel }): JSX.Element {
  const [deleting, setDeleting] = useState(false);
  const path = `/api/models/${encodeURIComponent(model.id)}`;
  const { download } = model;
  const remove = (): Promise<void> => send('DELETE', path).then(() => announce(['models']));
  return (
    <li>
      <div class="item-title">
        <h3 class="truncate" title={model.name}>
          {model.name}
        </h3>
        <UseModelButton model={model} />
      </div>
      <div class="item-title">
        <p class="muted small">{describe(model)}</p>
        {download?.error && canEdit.value && (
          <button type="button" class="link small" onClick={() => attempt(() => addHubModel(model.id))}>
            Try again
          </button>
        )}
        {model.algorithm && (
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
      {download && !download.error && <progress aria-label={`Download of ${model.name}`} value={download.progress} />}
      <Problem>{download?.error && <span class="with-commands">{download.error}</span>}</Problem>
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
  const [adding, setAdding] = useState(false);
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
      {canEdit.value && (
        <button type="button" class="button" onClick={() => setAdding(true)}>
          <Plus size={14} /> Add from Hugging Face
        </button>
      )}
      {adding && <HubDialog onClose={() => setAdding(false)} />}
    </Panel>
  );
}
