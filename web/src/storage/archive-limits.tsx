import type { JSX } from 'preact';
import { formatTime } from '../format.ts';
import { archiveStartAfter } from '../state/coverage.ts';
import { keepsOnlyMatches } from './disk.ts';

function describeExpiry(archiveStart: number): string {
  return `Posts from before ${formatTime(archiveStart)} may have left the archive. What was counted of them stays in the Live charts.`;
}

/** What the archive leaves out by its settings. An answer about all time or all posts does not call that a lack. */
export function ArchiveLimits({ from, tag }: { from?: number; tag?: string }): JSX.Element | null {
  const archiveStart = archiveStartAfter(from);
  const limits = [
    archiveStart !== undefined && describeExpiry(archiveStart),
    keepsOnlyMatches.value && !tag && 'The archive keeps only the posts that match a tag.',
  ].filter(Boolean);
  return limits.length > 0 ? <p class="callout">{limits.join(' ')}</p> : null;
}
