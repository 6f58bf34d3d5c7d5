import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { LIMITS } from '../../../core/base/limits.ts';
import type { WireTag } from '../../../core/wire/tags.ts';
import { Input } from '../components/controls.tsx';
import { FormDialog } from '../components/dialog.tsx';
import { useDebounced } from '../components/use-debounced.ts';
import { AccentsSwitch } from './accents-switch.tsx';
import { EditConsequences, useConsequences } from './edit-consequences.tsx';
import { QueryFeedback, queryProblem } from './query-feedback.tsx';
import { StreamsField } from './streams-field.tsx';
import { changeTag } from './tag-actions.ts';
import { TowardSwitch } from './toward-switch.tsx';

export function TagDialog({ tag, onClose }: { tag: WireTag; onClose(): void }): JSX.Element {
  const [name, setName] = useState(tag.name);
  const [query, setQuery] = useState(tag.query);
  const [accents, setAccents] = useState(tag.accents);
  const [sentiment, setSentiment] = useState(tag.sentiment);
  const [streams, setStreams] = useState(tag.streams);
  const consequences = useConsequences(tag, { ...tag, query, accents, sentiment, streams });
  const settled = useDebounced(query);
  const isInvalid = queryProblem(query) !== undefined;
  const isChecking = consequences.losses === undefined && consequences.error === undefined;
  // Only what was changed is sent, so that another browser's edit to the rest survives.
  const save = (): Promise<void> =>
    changeTag(tag, {
      name: name === tag.name ? undefined : name,
      query: query === tag.query ? undefined : query,
      accents: accents === tag.accents ? undefined : accents,
      sentiment: sentiment === tag.sentiment ? undefined : sentiment,
      streams: streams === tag.streams ? undefined : streams,
    });
  return (
    <FormDialog
      title="Edit tag"
      submit="Save"
      disabled={isInvalid || isChecking || streams?.length === 0}
      onSubmit={save}
      onClose={onClose}
    >
      <Input label="Name" value={name} onValue={setName} maxLength={LIMITS.tagNameLength} required autofocus />
      <Input label="Query" value={query} onValue={setQuery} aria-invalid={isInvalid} spellcheck={false} required />
      <TowardSwitch value={sentiment} onChange={setSentiment} />
      <AccentsSwitch value={accents} onChange={setAccents} />
      <StreamsField value={streams} onChange={setStreams} />
      <EditConsequences {...consequences} />
      <QueryFeedback query={settled} accents={accents} sentiment={sentiment} />
    </FormDialog>
  );
}
