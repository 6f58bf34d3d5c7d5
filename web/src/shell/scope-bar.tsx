import { CalendarRange, ChevronLeft, ChevronRight, FlaskConical, Radio, Trash2, ZoomOut } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { PRESETS, type Preset } from '../../../core/windows/range-presets.ts';
import type { WireStream } from '../../../core/wire/streams.ts';
import { send, streamPath } from '../api/client.ts';
import { IconButton, optionsOf, Segmented, Select } from '../components/controls.tsx';
import { FormDialog } from '../components/dialog.tsx';
import { capitalise, plural } from '../format.ts';
import { canEdit, streamName, streams } from '../state/catalog.ts';
import { isUntimed, rangeChoice, stream, timeframe } from '../state/timeframe.ts';
import { showStream } from '../state/view.ts';
import { ViewsButton } from '../views/views-button.tsx';
import { backToLive, pan, showPreset, zoomOut } from './range-actions.ts';
import { RangeDialog } from './range-dialog.tsx';
import { ReportButton } from './report-button.tsx';

const PRESET_OPTIONS = optionsOf(Object.keys(PRESETS) as Preset[], capitalise);

function DeleteStreamDialog({ doomed, onClose }: { doomed: WireStream; onClose(): void }): JSX.Element {
  async function remove(): Promise<void> {
    await send('DELETE', streamPath(doomed.name));
    await streams.reload();
    showStream(undefined);
  }
  return (
    <FormDialog title={`Delete “${doomed.name}”?`} submit="Delete" danger onSubmit={remove} onClose={onClose}>
      <p class="muted">Its {plural(doomed.posts, 'post')}, windows and alerts go for good. Your tags stay.</p>
    </FormDialog>
  );
}

function StreamPicker(): JSX.Element {
  const [doomed, setDoomed] = useState<WireStream>();
  const [name, current] = [streamName.value, stream.value];
  const names = new Set([...(streams.data.value ?? []).map((each) => each.name), ...(name ? [name] : [])]);
  return (
    <div class="row stream-picker">
      <Select inline label="Stream" value={name} options={optionsOf([...names])} onChange={showStream} />
      {current?.kind === 'demo' && (
        <span class="badge badge-notice" title="These posts are generated. Nobody wrote them.">
          <FlaskConical size={12} /> Synthetic data
        </span>
      )}
      {current && <span class="muted small truncate">{plural(current.posts, 'post')}</span>}
      {current && canEdit.value && (
        <IconButton icon={Trash2} label="Delete stream" onClick={() => setDoomed(current)} />
      )}
      {doomed && <DeleteStreamDialog doomed={doomed} onClose={() => setDoomed(undefined)} />}
    </div>
  );
}

function RangePicker(): JSX.Element | null {
  const [editing, setEditing] = useState(false);
  const [choice, frame] = [rangeChoice.value, timeframe.value];
  if (!frame || isUntimed.value) return null;
  const preset = typeof choice === 'string' ? choice : undefined;
  return (
    <>
      {!preset && (
        <button type="button" class="button primary" onClick={backToLive}>
          <Radio size={14} /> Back to live
        </button>
      )}
      <Segmented label="Range" value={preset} options={PRESET_OPTIONS} onChange={showPreset} />
      <div class="button-group">
        <IconButton icon={ChevronLeft} label="Earlier" onClick={() => pan(-1)} />
        <IconButton icon={ChevronRight} label="Later" disabled={preset !== undefined} onClick={() => pan(1)} />
        <IconButton icon={ZoomOut} label="Zoom out" disabled={preset === 'all'} onClick={zoomOut} />
        <IconButton icon={CalendarRange} label="Custom range" onClick={() => setEditing(true)} />
      </div>
      {editing && <RangeDialog span={frame} onClose={() => setEditing(false)} />}
    </>
  );
}

/** The stream and the range, which every panel below shares. */
export function ScopeBar(): JSX.Element | null {
  if (!streamName.value) return null;
  return (
    <div class="row row-between scope-bar">
      <StreamPicker />
      <div class="row range-picker">
        <RangePicker />
        <ViewsButton />
        <ReportButton />
      </div>
    </div>
  );
}
