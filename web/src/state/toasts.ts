import { signal } from '@preact/signals';
import { messageOf } from '../../../core/base/errors.ts';
import { SECOND } from '../../../core/base/time.ts';

const SHOWN_FOR = 8 * SECOND;
const MOST_TOASTS = 3;

export interface Toast {
  id: number;
  text: string;
  failed?: boolean;
  undo?: () => Promise<unknown>;
}

export const toasts = signal<Toast[]>([]);
let lastId = 0;

export function dismiss(id: number): void {
  toasts.value = toasts.value.filter((toast) => toast.id !== id);
}

export function notify(toast: Omit<Toast, 'id'>): void {
  const id = ++lastId;
  toasts.value = [...toasts.value, { ...toast, id }].slice(-MOST_TOASTS);
  setTimeout(() => dismiss(id), SHOWN_FOR);
}

/** For a control that has no place of its own to show a failure. */
export async function attempt(action: () => Promise<unknown>): Promise<void> {
  try {
    await action();
  } catch (error) {
    notify({ text: messageOf(error), failed: true });
  }
}
