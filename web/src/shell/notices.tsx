import { History, Hourglass, WifiOff, X } from 'lucide-preact';
import type { JSX } from 'preact';
import { SECOND } from '../../../core/base/time.ts';
import type { SlowModel } from '../../../core/wire/live.ts';
import { IconButton } from '../components/controls.tsx';
import { formatDuration, formatRate } from '../format.ts';
import { connection } from '../state/connection.ts';
import { rescoring } from '../state/rescoring.ts';
import { liveStatus } from '../state/timeframe.ts';
import { attempt, dismiss, toasts } from '../state/toasts.ts';

/** Less than one window behind does not show in a chart. */
const NOTICEABLY_BEHIND = 5 * SECOND;

function describeSlowModel({ name, postsPerSecond }: SlowModel): string {
  if (postsPerSecond === 0) return `They wait for the model ${name}, which is loading or failing.`;
  return `They wait for the model ${name}, which scores ${formatRate(postsPerSecond)}. Choose a faster one, or narrower tags.`;
}

export function Banners(): JSX.Element {
  const behind = (liveStatus.value?.behindSeconds ?? 0) * SECOND;
  const slowModel = liveStatus.value?.slowModel;
  return (
    <div class="banners" role="status">
      {connection.value === 'lost' && (
        <p class="banner">
          <WifiOff size={15} /> Reconnecting… The charts will fill in what they missed.
        </p>
      )}
      {connection.value === 'open' && behind >= NOTICEABLY_BEHIND && (
        <p class="banner">
          <Hourglass size={15} /> Counting is {formatDuration(behind)} behind. The newest posts are stored, but not in
          the charts yet. {slowModel && describeSlowModel(slowModel)}
        </p>
      )}
      {rescoring.value?.data.value?.state === 'running' && (
        <p class="banner">
          <History size={15} /> The past is being scored again. Until that ends, old and new scores are mixed.
        </p>
      )}
    </div>
  );
}

export function Toasts(): JSX.Element {
  return (
    <div class="toasts" aria-live="polite">
      {toasts.value.map(({ id, text, failed, undo }) => (
        <div key={id} class={failed ? 'toast toast-failed' : 'toast'}>
          <span>{text}</span>
          {undo && (
            <button type="button" class="link" onClick={() => attempt(undo).then(() => dismiss(id))}>
              Undo
            </button>
          )}
          <IconButton icon={X} label="Dismiss" onClick={() => dismiss(id)} />
        </div>
      ))}
    </div>
  );
}
