import { MINUTE, SECOND } from '../../core/base/time.ts';

/** Ten minutes of one post a second, and then twenty seconds of twenty a second, all in the recent past. */
export function calmThenSpike({ spikeText = 'tea time', onset = Date.now() - MINUTE } = {}) {
  const post = (time, text) => ({ id: String(time), time, text });
  return {
    calm: Array.from({ length: 600 }, (_, index) => post(onset - (600 - index) * SECOND, 'tea time')),
    spike: Array.from({ length: 400 }, (_, index) => post(onset + index * 50, spikeText)),
  };
}
