import { setImmediate as nextTurn } from 'node:timers/promises';
import { MINUTE, SECOND } from '../../core/base/time.ts';
import type { ArchivePart } from '../../core/ports/store.ts';
import type { Tag } from '../../core/settings/settings.ts';
import { expiryTime, type Retention } from '../../core/streams/retention.ts';
import type { StreamRecord } from '../../core/streams/stream.ts';
import { blockOf, STEPS } from '../../core/windows/steps.ts';
import type { Sample } from '../../core/windows/window.ts';
import { eraseFromPart } from './erase.ts';
import { type LeaderContext, replaceParts } from './leader-context.ts';

/** A part that is only partly expired is rewritten once its oldest post is overdue by this share of the period. */
const OVERDUE_SHARE = 0.1;

/** Removes what one stream has outlived. */
export class Expirer {
  readonly #term: LeaderContext;
  readonly #retention: Retention;
  readonly #everyMs: number;
  #sweptAt = -Infinity;
  /** By part name. Parts never change, so each is read once. */
  readonly #oldestXText = new Map<string, number>();

  constructor(term: LeaderContext, retention: Retention) {
    this.#term = term;
    this.#retention = retention;
    const shortest = Math.min(retention.archive, retention.xText, ...Object.values(retention.windows));
    this.#everyMs = Math.min(Math.max(shortest * OVERDUE_SHARE, SECOND), 5 * MINUTE);
  }

  /** True if it was time to sweep. */
  async sweepIfDue(stream: StreamRecord, parts: readonly ArchivePart[], tags: readonly Tag[]): Promise<boolean> {
    if (performance.now() - this.#sweptAt < this.#everyMs) return false;
    const before = (period: number): number => expiryTime(stream, period, Date.now());
    for (const step of STEPS) {
      const time = before(this.#retention.windows[step]);
      for (const { series } of time > -Infinity ? tags : []) {
        await this.#term.store.dropBlocksBefore({ stream: stream.name, series, step }, blockOf(time, step));
        await nextTurn();
      }
    }
    const postsBefore = before(this.#retention.archive);
    // Samples are found through the archive, so X's text must leave them no later than its posts leave that.
    const xTextBefore =
      this.#retention.xText < Infinity ? Math.max(before(this.#retention.xText), postsBefore) : -Infinity;
    const names = new Set(parts.map((part) => part.name));
    for (const name of this.#oldestXText.keys()) if (!names.has(name)) this.#oldestXText.delete(name);
    for (const part of parts) {
      this.#term.signal.throwIfAborted();
      for (const rest of await this.#expireXText(part, tags, xTextBefore)) await this.#expirePosts(rest, postsBefore);
    }
    this.#sweptAt = performance.now();
    return true;
  }

  async #expireXText(part: ArchivePart, tags: readonly Tag[], before: number): Promise<ArchivePart[]> {
    if (part.firstTime >= before) return [part];
    const oldest = this.#oldestXText.get(part.name) ?? (await this.#term.writer.oldestXText(part));
    this.#oldestXText.set(part.name, oldest);
    if (oldest >= before) return [part];
    const isExpired = (sample: Sample): boolean => sample.source === 'x' && sample.time < before;
    return (await eraseFromPart(this.#term, part, tags, { of: 'xText', before }, isExpired)) ?? [];
  }

  async #expirePosts(part: ArchivePart, before: number): Promise<void> {
    if (part.lastTime < before) {
      await replaceParts(this.#term, [part], []);
    } else if (part.firstTime < before - this.#retention.archive * OVERDUE_SHARE) {
      await replaceParts(this.#term, [part], await this.#term.writer.erase(part, { of: 'posts', before }));
    }
  }
}
