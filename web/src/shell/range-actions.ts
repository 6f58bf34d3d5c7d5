import type { Preset } from '../../../core/windows/range-presets.ts';
import { isUntimed, rangeChoice, timeframe } from '../state/timeframe.ts';
import { showRange } from '../state/view.ts';
import { scaleSpan } from '../timeline/range.ts';

let lastPreset: Preset | undefined;

export function showPreset(preset: Preset): void {
  lastPreset = preset;
  showRange(preset);
}

export function backToLive(): void {
  if (typeof rangeChoice.value === 'object') showRange(lastPreset);
}

export function zoomOut(): void {
  if (timeframe.value && !isUntimed.value) showRange(scaleSpan(timeframe.value, 2));
}

/** By half of what is shown, in whole windows. */
export function pan(direction: 1 | -1): void {
  if (!timeframe.value || isUntimed.value) return;
  const { from, to, width, points } = timeframe.value;
  const shift = direction * Math.ceil(points / 2) * width;
  showRange({ from: from + shift, to: to + shift });
}
