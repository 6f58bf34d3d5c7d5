import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { WireAlert } from '../../../core/wire/alerts.ts';
import type { WireGap } from '../../../core/wire/sources.ts';
import { drillDownAt, openPosts } from '../posts/drill-down.ts';
import { filterIdOf } from '../state/all-posts.ts';
import type { Board, Line } from '../state/board.ts';
import { showRange } from '../state/view.ts';
import { type Span, scaleSpan } from '../timeline/range.ts';
import { windowOf } from '../timeline/series.ts';
import { overlaps } from '../timeline/unknown.ts';
import { AlertMark } from './alert-mark.tsx';
import { ChartTooltip, describeWindow } from './chart-tooltip.tsx';
import { bandOf, percentOf, timeOf } from './placement.ts';
import { isOnVolume, PLOT_MARGIN, pointerDistance } from './time-charts.tsx';
import { unknownBands } from './unknown-bands.ts';

const SHORTEST_DRAG = 8;

interface ChartOverlayProps {
  board: Board;
  gaps: WireGap[];
  alerts: WireAlert[];
}

/** Everything that lies across both charts: the cursor, the selection, gaps, unknown time and alert marks. */
export function ChartOverlay({ board, gaps, alerts }: ChartOverlayProps): JSX.Element {
  const { frame } = board;
  /** Places on the axis, from 0 to 1, so that they stay under the pointer as time moves on. */
  const [cursor, setCursor] = useState<number>();
  const [anchor, setAnchor] = useState<number>();
  const [height, setHeight] = useState<number>();
  const dragged = useRef(false);
  const overlay = useRef<HTMLDivElement>(null);

  const indexAt = (place: number): number => Math.max(0, Math.min(frame.points - 1, Math.floor(place * frame.points)));
  const between = (a: number, b: number): Span => ({
    from: windowOf(frame, indexAt(Math.min(a, b))).from,
    to: windowOf(frame, indexAt(Math.max(a, b))).to,
  });

  const index = indexAt(cursor ?? 1);
  const pointed = windowOf(frame, index);
  const shaded = gaps
    .map((gap) => ({
      from: Date.parse(gap.from),
      to: gap.to ? Date.parse(gap.to) : board.history.to,
      note: `Posts from ${gap.source} may be missing: ${gap.reason}`,
    }))
    .filter((gap) => overlaps(gap, frame));
  const unknown = unknownBands(board);

  /** The line nearest to the pointer, or else the one with the most posts. */
  function lineAt(at: number, pointerY: number | undefined): Line | undefined {
    const filled = board.charted.filter(({ points }) => points[at].count > 0);
    const plots = overlay.current?.parentElement;
    const distance = plots && pointerY !== undefined ? pointerDistance(plots, pointerY) : () => 0;
    filled.sort(({ points: a }, { points: b }) => distance(a[at]) - distance(b[at]) || b[at].count - a[at].count);
    return filled[0] ?? board.charted[0];
  }

  function openWindow(at: number, pointerY?: number): void {
    const plots = overlay.current?.parentElement;
    const rank = plots && pointerY !== undefined && !isOnVolume(plots, pointerY) ? 'mood' : 'volume';
    openPosts({ ...drillDownAt(windowOf(frame, at), rank), tag: filterIdOf(lineAt(at, pointerY)?.tag) });
  }

  function move(event: JSX.TargetedPointerEvent<HTMLElement>): void {
    setCursor(placeOf(event));
    setHeight(event.clientY);
  }

  function placeOf(event: JSX.TargetedMouseEvent<HTMLElement>): number {
    const { left, width } = event.currentTarget.getBoundingClientRect();
    return (event.clientX - left) / width;
  }

  function press(event: JSX.TargetedPointerEvent<HTMLElement>): void {
    if (event.button !== 0) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    setAnchor(placeOf(event));
    setCursor(placeOf(event));
  }

  function release(event: JSX.TargetedPointerEvent<HTMLElement>): void {
    if (anchor === undefined) return;
    const place = placeOf(event);
    dragged.current = Math.abs(place - anchor) * event.currentTarget.clientWidth >= SHORTEST_DRAG;
    leave();
    if (dragged.current) showRange(scaleSpan(between(anchor, place), 1));
  }

  // Opened on release, the drawer would take the click that follows for one outside it, and close again.
  function click(event: JSX.TargetedMouseEvent<HTMLElement>): void {
    if (!dragged.current) openWindow(indexAt(placeOf(event)), event.clientY);
  }

  function leave(): void {
    setAnchor(undefined);
    setCursor(undefined);
    setHeight(undefined);
  }

  function pressKey(event: KeyboardEvent): void {
    const moves: Record<string, number> = {
      ArrowLeft: -1,
      ArrowRight: 1,
      PageUp: -10,
      PageDown: 10,
      Home: -frame.points,
      End: frame.points,
    };
    if (event.key in moves) setCursor((indexAt((index + moves[event.key] + 0.5) / frame.points) + 0.5) / frame.points);
    else if (event.key === 'Enter' || event.key === ' ') openWindow(index, height);
    else if (event.key === '+' || event.key === '=') showRange(scaleSpan(pointed, frame.points / 4));
    else if (event.key === 'Escape') leave();
    else return;
    event.preventDefault();
  }

  return (
    <div ref={overlay} class="overlay" style={PLOT_MARGIN}>
      <div class="overlay-unknown">
        {unknown.map((band) => (
          <div key={band.note} role="img" aria-label={band.note} style={bandOf(frame, band)} />
        ))}
      </div>
      {shaded.map((gap) => (
        <div
          key={`${gap.from} ${gap.note}`}
          class="overlay-gap"
          role="img"
          aria-label={gap.note}
          style={bandOf(frame, gap)}
        />
      ))}
      {cursor !== undefined && (
        <>
          <div class="overlay-selection" style={bandOf(frame, between(anchor ?? cursor, cursor))} />
          <div class="overlay-cursor" style={{ left: `${percentOf(frame, timeOf(frame, index))}%` }} />
          <ChartTooltip
            board={board}
            index={index}
            pointedAt={lineAt(index, height)?.tag.id}
            notes={[...shaded, ...unknown].filter((band) => overlaps(band, pointed)).map(({ note }) => note)}
          />
        </>
      )}
      <div
        class="overlay-surface"
        role="slider"
        tabIndex={0}
        aria-label="Chart cursor. Arrow keys move it, Enter opens the posts, plus zooms in"
        aria-valuemin={1}
        aria-valuemax={frame.points}
        aria-valuenow={index + 1}
        aria-valuetext={cursor === undefined ? 'Latest window' : describeWindow(board, index)}
        onPointerDown={press}
        onPointerMove={move}
        onPointerUp={release}
        onClick={click}
        onPointerLeave={leave}
        onPointerCancel={leave}
        onBlur={leave}
        onKeyDown={pressKey}
      />
      {alerts.map((alert) => (
        <AlertMark key={alert.id} board={board} alert={alert} />
      ))}
    </div>
  );
}
