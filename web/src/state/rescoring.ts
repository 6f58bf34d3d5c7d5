import { computed, effect, signal } from '@preact/signals';
import type { WireRescoring } from '../../../core/wire/rescoring.ts';
import { get, streamPath } from '../api/client.ts';
import { streamName, streams } from './catalog.ts';
import { Resource } from './resource.ts';

const existingName = computed(() => streams.data.value?.find(({ name }) => name === streamName.value)?.name);

/** The latest rescoring of the stream on screen. */
export const rescoring = computed(() => {
  const name = existingName.value;
  if (name === undefined) return undefined;
  const path = streamPath(name, '/rescore');
  return new Resource<WireRescoring>((stopped) => get(path, undefined, stopped), { on: ['rescoring'] });
});

/** How many rescorings have ended while their stream was on screen. Answers from before one are out of date. */
export const rescoringsEnded = signal(0);

export function startRescoring(): void {
  effect(() => rescoring.value?.start());
  effect(() => {
    let earlier: WireRescoring | undefined;
    return rescoring.value?.data.subscribe((now) => {
      if (earlier && now?.finishedAt && now.finishedAt !== earlier.finishedAt) rescoringsEnded.value++;
      earlier = now;
    });
  });
}
