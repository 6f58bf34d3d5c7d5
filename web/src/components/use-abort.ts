import { useEffect, useMemo } from 'preact/hooks';

/** Aborts when the component goes, so that the service can cancel what nobody waits for. */
export function useAbortSignal(): AbortSignal {
  const controller = useMemo(() => new AbortController(), []);
  useEffect(() => () => controller.abort(), [controller]);
  return controller.signal;
}
