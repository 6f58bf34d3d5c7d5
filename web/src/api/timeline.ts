import type { WireTimeline } from '../../../core/wire/summaries.ts';
import { get, type Params, streamPath } from './client.ts';

/** With the windows of all its pages. */
export async function fetchTimeline(stream: string, params: Params, signal: AbortSignal): Promise<WireTimeline> {
  const path = streamPath(stream, '/summaries/timeline');
  const timeline = await get<WireTimeline>(path, params, signal);
  while (timeline.next) {
    const page = await get<WireTimeline>(path, { ...params, from: timeline.next }, signal);
    timeline.windows.push(...page.windows);
    timeline.next = page.next;
  }
  return timeline;
}
