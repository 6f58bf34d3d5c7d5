import type { RefObject } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { SECOND } from '../../../core/base/time.ts';

const LOOK_AGAIN_AFTER = SECOND;
/** A finger does not hover, so a touch stands for this much reading. */
const READ_AFTER_TOUCH = 20 * SECOND;

let lastTouch: TouchEvent | undefined;
addEventListener(
  'touchstart',
  (event) => {
    lastTouch = event;
  },
  { passive: true },
);

function wasJustTouched(element: HTMLElement): boolean {
  if (!lastTouch || performance.now() - lastTouch.timeStamp > READ_AFTER_TOUCH) return false;
  return element.contains(lastTouch.target as Node);
}

/** Whether the reader points at it, has its focus or a selection in it, or has a dialog open over it. */
export function isInUse(element: HTMLElement | null): boolean {
  const selection = getSelection();
  return Boolean(
    element &&
      (element.matches(':hover, :has(:focus-visible)') ||
        wasJustTouched(element) ||
        document.querySelector('dialog[open]') ||
        (selection && !selection.isCollapsed && element.contains(selection.anchorNode))),
  );
}

/** The latest value, except that the one on screen stays while the element is in use. */
export function useHeld<T>(latest: T, element: RefObject<HTMLElement>): T {
  const held = useRef(latest);
  const [, setRound] = useState(0);
  if (!isInUse(element.current)) held.current = latest;
  const isWaiting = held.current !== latest;
  useEffect(() => {
    if (!isWaiting) return;
    const timer = setInterval(() => setRound((round) => round + 1), LOOK_AGAIN_AFTER);
    return () => clearInterval(timer);
  }, [isWaiting]);
  return held.current;
}
