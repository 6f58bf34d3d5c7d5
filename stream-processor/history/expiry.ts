import { type LossKind, noteLoss } from '../../core/archive/coverage.ts';
import { MINUTE, SECOND } from '../../core/base/time.ts';
import type { Segment } from '../../core/ports/catalog.ts';
import { expiryTime } from '../../core/streams/retention.ts';
import { STEPS } from '../../core/windows/steps.ts';
import type { Sample } from '../../core/windows/window.ts';
import { type Job, type LeaderContext, replaceSegments, rewriteSegments, type StreamState } from './leader-context.ts';
import { eraseSamples } from './sheet-rewriting.ts';
import { dropWindowsBefore } from './window-expiry.ts';

/** A segment that is only partly expired is rewritten once its oldest post is overdue by this share of the period. */
const OVERDUE_SHARE = 0.1;

/** Removes what one stream has outlived. */
export function expiry(context: LeaderContext): Job {
  const { store, editor, retention, signal } = context;
  const shortest = Math.min(retention.archive, retention.xText, ...Object.values(retention.windows));
  const everyMs = Math.min(Math.max(shortest * OVERDUE_SHARE, SECOND), 5 * MINUTE);
  let sweptAt = -Infinity;

  function note(
    { stream }: StreamState,
    { tagVersion, lastTime }: Segment,
    before: number,
    kind: LossKind,
  ): Promise<void> {
    return noteLoss(store, stream, { tagVersion, before: Math.min(before, lastTime + 1), kind });
  }

  /** Samples go first: after a crash, the segments still say that there may be some. */
  async function expireXSamples({ stream, readable, damaged }: StreamState, before: number): Promise<void> {
    const holders = [...readable, ...damaged].filter(({ xTextFrom = Infinity }) => xTextFrom < before);
    if (holders.length === 0) return;
    const from = Math.min(...holders.map(({ xTextFrom = Infinity }) => xTextFrom));
    const to = Math.min(before, Math.max(...holders.map(({ lastTime }) => lastTime)));
    const isExpired = ({ source, time }: Sample): boolean => source === 'x' && time < before;
    for await (const _ of eraseSamples(context, stream.name, isExpired, { from, to }));
  }

  async function expireSegment(
    state: StreamState,
    segment: Segment,
    postsBefore: number,
    xTextBefore: number,
  ): Promise<void> {
    if (segment.lastTime < postsBefore) {
      await note(state, segment, postsBefore, 'expired');
      await replaceSegments(context, state, [segment], undefined);
      return;
    }
    const hasOldPosts = segment.firstTime < postsBefore - retention.archive * OVERDUE_SHARE;
    const hasOldText = (segment.xTextFrom ?? Infinity) < xTextBefore;
    if (segment.damage || !(hasOldPosts || hasOldText)) return;
    if (hasOldPosts) await note(state, segment, postsBefore, 'expired');
    if (hasOldText) await note(state, segment, xTextBefore, 'text');
    const without = hasOldPosts ? await editor.rowsBefore(segment, postsBefore) : undefined;
    await rewriteSegments(context, state, [segment], { without, xTextBefore: hasOldText ? xTextBefore : undefined });
  }

  return async (state) => {
    if (performance.now() - sweptAt < everyMs) return false;
    const { stream } = state;
    const before = (period: number): number => expiryTime(stream, period, Date.now());
    for (const step of STEPS.filter((each) => before(retention.windows[each]) > -Infinity)) {
      const time = before(retention.windows[step]);
      for (const { series } of state.counted)
        await dropWindowsBefore(store, { stream: stream.name, series, step }, time);
    }
    const postsBefore = before(retention.archive);
    // X's samples are found through the archive, so they must go no later than its posts leave that.
    const xTextBefore = retention.xText < Infinity ? Math.max(before(retention.xText), postsBefore) : -Infinity;
    await expireXSamples(state, xTextBefore);
    for (const segment of [...state.readable, ...state.damaged]) {
      signal.throwIfAborted();
      await expireSegment(state, segment, postsBefore, xTextBefore);
    }
    const keptFrom = Math.min(postsBefore, before(retention.windows['1d']));
    if (keptFrom > -Infinity) await store.advanceFirstTime(stream.name, keptFrom);
    sweptAt = performance.now();
    return true;
  };
}
