import { Pause, Play, Square, X } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { WireReplay } from '../../../core/wire/replays.ts';
import { send } from '../api/client.ts';
import { IconButton } from '../components/controls.tsx';
import { DropZone } from '../components/drop-zone.tsx';
import { Link } from '../components/links.tsx';
import { Notes, Panel, Problem } from '../components/panel.tsx';
import { Stale } from '../components/stale.tsx';
import { capitalise, formatCompact, formatCount, plural } from '../format.ts';
import { canEdit, isReplaying, replays } from '../state/catalog.ts';
import { attempt } from '../state/toasts.ts';
import { linkTo } from '../state/view.ts';
import { ReplayDialog, rejectNotes } from './replay-dialog.tsx';

const ENDED_SHOWN = 3;

function ReplayControls({ replay }: { replay: WireReplay }): JSX.Element {
  const control = (method: 'POST' | 'DELETE', route: string) => (): Promise<void> =>
    attempt(async () => {
      await send(method, `/api/replays/${replay.id}${route}`);
      await replays.reload();
    });
  if (!isReplaying(replay)) return <IconButton icon={X} label="Clear from the list" onClick={control('DELETE', '')} />;
  const toggle =
    replay.state === 'paused'
      ? { icon: Play, label: 'Resume replay', onClick: control('POST', '/resume') }
      : { icon: Pause, label: 'Pause replay', onClick: control('POST', '/pause') };
  return (
    <>
      <IconButton {...toggle} />
      <IconButton icon={Square} label="Stop replay" onClick={control('POST', '/stop')} />
    </>
  );
}

function paceOf({ rate, speed }: WireReplay): string | undefined {
  if (rate !== null) return `${formatCompact(rate)} a second`;
  return typeof speed === 'number' ? `${formatCompact(speed)}× speed` : undefined;
}

function ReplayRow({ replay }: { replay: WireReplay }): JSX.Element {
  const { name, state, sent, total, tally } = replay;
  const notes = [...replay.warnings, ...rejectNotes(replay.rejects)];
  const facts = [
    total === null || total === sent ? plural(sent, 'post') : `${formatCount(sent)} of ${plural(total, 'post')}`,
    isReplaying(replay) && paceOf(replay),
    tally.duplicates > 0 && plural(tally.duplicates, 'duplicate'),
    tally.rejected > 0 && `${formatCount(tally.rejected)} rejected`,
  ];
  return (
    <li>
      <div class="item-title">
        <Link class="truncate" href={linkTo({ stream: replay.stream, range: undefined, step: undefined })}>
          {name}
        </Link>
        <span class={`state state-${state}`}>{capitalise(state)}</span>
        {canEdit.value && <ReplayControls replay={replay} />}
      </div>
      {isReplaying(replay) && (
        <progress aria-label={`Progress of ${name}`} value={state === 'preparing' ? undefined : replay.fraction} />
      )}
      <p class="muted small">{facts.filter(Boolean).join(' · ')}</p>
      <Problem>{replay.error}</Problem>
      {notes.length > 0 && (
        <details class="small">
          <summary>{plural(notes.length, 'note')} on this file</summary>
          <Notes notes={notes} />
        </details>
      )}
    </li>
  );
}

export function ReplayPanel(): JSX.Element | null {
  const [file, setFile] = useState<File>();
  const all = replays.data.value ?? [];
  const shown = [...all.filter(isReplaying), ...all.filter((replay) => !isReplaying(replay)).slice(0, ENDED_SHOWN)];
  if (!canEdit.value && shown.length === 0) return null;
  return (
    <Panel title="Replay" class={all.some(isReplaying) ? 'sidebar-first' : undefined}>
      <Stale resource={replays} />
      {shown.length > 0 && (
        <ul class="items">
          {shown.map((replay) => (
            <ReplayRow key={replay.id} replay={replay} />
          ))}
        </ul>
      )}
      {canEdit.value && (
        <DropZone label="Upload a file to replay" hint="or drop one: CSV, JSON or Excel" onFile={setFile} />
      )}
      {file && <ReplayDialog key={file} file={file} onClose={() => setFile(undefined)} />}
    </Panel>
  );
}
