import { PenLine } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Sentiment } from '../../../core/ports/scorer.ts';
import { send } from '../api/client.ts';
import { Input, Select } from '../components/controls.tsx';
import { FormDialog } from '../components/dialog.tsx';
import { SENTIMENT_OPTIONS } from '../components/sentiment.tsx';
import { canEdit } from '../state/catalog.ts';
import { announce } from '../state/resource.ts';
import { notify } from '../state/toasts.ts';
import { correctPhrase } from './drill-down.ts';

const LONGEST_PHRASE = 100;

/** Starts from the text that is selected, if any. */
export function CorrectButton(): JSX.Element | null {
  if (!canEdit.value) return null;
  const open = (): void => correctPhrase(String(getSelection()).trim().slice(0, LONGEST_PHRASE));
  return (
    <button type="button" class="button" onClick={open}>
      <PenLine size={14} /> Correct a phrase
    </button>
  );
}

export function CorrectionDialog({ suggested }: { suggested: string }): JSX.Element {
  const [phrase, setPhrase] = useState(suggested);
  const [label, setLabel] = useState<Sentiment>('neutral');
  async function save(): Promise<void> {
    await send('POST', '/api/corrections', { phrase, label });
    announce(['settings']);
    notify({ text: `“${phrase.trim()}” counts as ${label} from now on.` });
  }
  return (
    <FormDialog
      title="Correct a phrase"
      submit="Save correction"
      onSubmit={save}
      onClose={() => correctPhrase(undefined)}
    >
      <p class="muted">
        For words that mean something else to you, such as a product called “Killer Deal”. Posts that are already
        counted keep their scores until you score the past again, on the Models page.
      </p>
      <Input label="Phrase" value={phrase} onValue={setPhrase} maxLength={LONGEST_PHRASE} required autofocus />
      <Select label="Counts as" value={label} options={SENTIMENT_OPTIONS} onChange={setLabel} />
    </FormDialog>
  );
}
