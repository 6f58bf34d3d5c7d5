import { Copy, TriangleAlert } from 'lucide-preact';
import type { JSX } from 'preact';
import { formatCount, formatShare } from '../format.ts';

export function BurstBadge(): JSX.Element {
  return (
    <span class="badge badge-notice" title="A few authors posted the same text over and over">
      <TriangleAlert size={12} /> Copies from few authors
    </span>
  );
}

/** `isLeast` where only some of the posts were compared. */
export function CopiesBadge({ copies, isLeast }: { copies: number; isLeast?: boolean }): JSX.Element {
  return (
    <span class="badge" title={`Reposts and near copies, with this one${isLeast ? ', among the sampled posts' : ''}`}>
      <Copy size={11} /> {isLeast && '≥ '}
      {formatCount(copies)} copies
    </span>
  );
}

/** A story's part in a change. It passes the whole where other posts pulled the other way. */
export function ChangeBadge({ share, of }: { share: number; of: string }): JSX.Element {
  const isAll = share > 1;
  return (
    <span class="badge badge-accent" title={isAll ? `${formatShare(share)}: others pulled the other way` : undefined}>
      {isAll ? 'All' : formatShare(share)} of the {of}
    </span>
  );
}
