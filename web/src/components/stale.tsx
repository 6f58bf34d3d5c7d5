import type { JSX } from 'preact';
import { toIso } from '../../../core/base/time.ts';
import { formatMoment } from '../format.ts';
import type { Resource } from '../state/resource.ts';

/** Says that what is on screen is older than it should be, and why. */
export function Stale({ resource, what = 'This' }: { resource: Resource<unknown>; what?: string }): JSX.Element | null {
  const error = resource.error.value;
  if (error === undefined) return null;
  const { loadedAt } = resource;
  return (
    <p class="callout" role="status">
      <strong>{loadedAt ? `${what} is stale, from ${formatMoment(toIso(loadedAt))}.` : `${what} is missing.`}</strong>{' '}
      {error}{' '}
      <button type="button" class="link" onClick={() => resource.reload()}>
        Try again
      </button>
    </p>
  );
}
