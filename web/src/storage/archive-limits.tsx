import type { JSX } from 'preact';
import { formatTime } from '../format.ts';
import { archiveStartAfter } from '../state/coverage.ts';

/** An answer about all time does not call expired posts a lack, so this tells where the archive begins. */
export function ArchiveLimits({ from }: { from?: number }): JSX.Element | null {
  const archiveStart = archiveStartAfter(from);
  if (archiveStart === undefined) return null;
  return (
    <p class="callout">
      Posts from before {formatTime(archiveStart)} may have left the archive. What was counted of them stays in the Live
      charts.
    </p>
  );
}
