import { signal } from '@preact/signals';
import type { PostFilter } from '../../../core/ports/archive.ts';

export interface DrillDown extends Omit<PostFilter, 'ids'> {
  /** Why these posts are of interest. */
  note?: string;
}

export const drillDown = signal<DrillDown | undefined>(undefined);

export function openPosts(filter: DrillDown | undefined): void {
  drillDown.value = filter;
}

/** The phrase in the correction dialog, while that is open. */
export const correcting = signal<string | undefined>(undefined);

export function correctPhrase(phrase: string | undefined): void {
  correcting.value = phrase;
}
