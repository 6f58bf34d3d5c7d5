import { Check, Plus } from 'lucide-preact';
import type { JSX } from 'preact';
import { formatCompact, formatCount, plural } from '../format.ts';

interface Offer {
  text: string;
  count: number;
  isTaken?: boolean;
  disabled?: boolean;
  onPick(): unknown;
}

interface OffersProps {
  title: string;
  /** What a click does, and what stands before a count. */
  verb: string;
  sign?: string;
  offers: Offer[];
  sample: { posts: number; sampled: number };
}

/** Terms to take with a click, each with its count of posts. */
export function Offers({ title, verb, sign = '', offers, sample: { posts, sampled } }: OffersProps): JSX.Element {
  const isEstimate = sampled < posts;
  const format = (count: number): string =>
    isEstimate ? `≈ ${sign}${formatCompact(Number(count.toPrecision(2)))}` : sign + formatCount(count);
  return (
    <div class="chips offers small">
      <span
        class="muted"
        title={isEstimate ? `Estimated from ${formatCount(sampled)} of ${plural(posts, 'post')}` : undefined}
      >
        {title}
        {isEstimate && ', from a sample'}
      </span>
      {offers.map(({ text, count, isTaken, disabled, onPick }) => (
        <button
          key={text}
          type="button"
          class="chip"
          aria-disabled={isTaken || disabled}
          onClick={() => isTaken || disabled || onPick()}
        >
          {isTaken ? <Check size={13} /> : <Plus size={13} />}
          <span class="visually-hidden">{isTaken ? 'Already added:' : verb} </span>
          <bdi class="truncate">{text}</bdi> <span class="muted">{format(count)}</span>
          <span class="visually-hidden"> {count === 1 ? 'post' : 'posts'}</span>
        </button>
      ))}
    </div>
  );
}
