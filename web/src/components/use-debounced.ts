import { useEffect, useState } from 'preact/hooks';

const TYPING_PAUSE = 300;

/** The value as it was when typing last paused. */
export function useDebounced(value: string): string {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), TYPING_PAUSE);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}
