import { Bell } from 'lucide-preact';
import type { JSX } from 'preact';
import type { WireAlert } from '../../../core/wire/alerts.ts';
import { drillDownOf, openPosts } from '../posts/drill-down.ts';
import type { Board } from '../state/board.ts';
import { theme } from '../state/theme.ts';
import { tagStyle } from './palette.ts';
import { percentOf } from './placement.ts';

export function AlertMark({
  board: { charted, frame },
  alert,
}: {
  board: Board;
  alert: WireAlert;
}): JSX.Element | null {
  const span = { from: Date.parse(alert.from), to: Date.parse(alert.to) };
  const line = charted.find(({ tag }) => tag.id === alert.tagId);
  if (!line || span.to <= frame.from || span.from >= frame.to) return null;
  const style = { left: `${percentOf(frame, span.to)}%`, color: tagStyle(line.tag.color, theme.value).color };
  return (
    <div class="overlay-alert" style={style}>
      <button
        type="button"
        title={alert.message}
        aria-label={`Alert: ${alert.message}`}
        onClick={() => openPosts(drillDownOf(alert))}
      >
        <Bell size={12} />
      </button>
    </div>
  );
}
