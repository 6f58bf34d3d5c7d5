import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { send } from '../api/client.ts';
import { Input } from '../components/controls.tsx';
import { FormDialog } from '../components/dialog.tsx';
import { announce } from '../state/resource.ts';

/** Takes a name with or without its `hf:`, or the address of the model's page. */
function toModelId(typed: string): string {
  return `hf:${typed.trim().replace(/^(?:hf:|https?:\/\/[^/]+\/)/, '')}`;
}

export async function addHubModel(id: string): Promise<void> {
  await send('POST', '/api/models', { id });
  announce(['hub-models']);
}

export function HubDialog({ onClose }: { onClose(): void }): JSX.Element {
  const [name, setName] = useState('');
  return (
    <FormDialog
      title="Add a model from Hugging Face"
      submit="Download"
      onSubmit={() => addHubModel(toModelId(name))}
      onClose={onClose}
    >
      <p class="muted">
        Any sentiment classifier that has an ONNX file. Such a model is far slower than the default, so it scores only
        the posts that match a tag, and the default model scores the rest.
      </p>
      <Input
        label="Model"
        placeholder="OWNER/NAME"
        value={name}
        onValue={setName}
        spellcheck={false}
        required
        autofocus
      />
    </FormDialog>
  );
}
