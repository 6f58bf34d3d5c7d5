import { backToLive, pan, zoomOut } from './range-actions.ts';

const SHORTCUTS: Record<string, () => void> = {
  '/': () => document.getElementById('new-tag')?.focus(),
  l: backToLive,
  '-': zoomOut,
  '[': () => pan(-1),
  ']': () => pan(1),
};

export function startShortcuts(): void {
  addEventListener('keydown', (event) => {
    const isTyping = (event.target as Element).closest?.('input, textarea, select, dialog');
    if (isTyping || event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(SHORTCUTS, event.key)) return;
    event.preventDefault();
    SHORTCUTS[event.key]();
  });
}
