import { toIso } from '../base/time.ts';
import type { WireWindow } from '../wire/windows.ts';
import type { Window } from './window.ts';

export function toWireWindow(window: Window, withSamples = true): WireWindow {
  const { count, scored, positive, neutral, negative } = window;
  const samples = withSamples ? window.samples().map((sample) => ({ ...sample, time: toIso(sample.time) })) : [];
  return {
    start: toIso(window.start),
    count,
    scored,
    avgSentiment: window.average,
    positive,
    neutral,
    negative,
    samples,
  };
}
