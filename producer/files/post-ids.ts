import { hasNothingToScore } from '../../core/text/nothing-to-score.ts';
import { HASH_SEED, hashStep } from '../../core/text/tokens.ts';
import { areRounded, isDigits, plainId } from './cells/ids.ts';
import { isMissing } from './columns/shapes.ts';
import type { RecentIds } from './recent-ids.ts';
import { quote, type Warn } from './table.ts';

// Users replay a file again and expect no doubles, so what these give for a text must never change.

function digest(text: string, seed: number = HASH_SEED): number {
  let hash = seed;
  for (let at = 0; at < text.length; at++) hash = hashStep(hash, text.charCodeAt(at));
  return hash;
}

function contentKey(text: string, time: number | null): string {
  return (digest(text, HASH_SEED ^ (time ?? 0)) >>> 2).toString(32);
}

function suffixed(id: string, text: string, time: number | null): string {
  return `${id}-${contentKey(text, time)}`;
}

/** A mark has this many bits for a post's time, and the rest for its text. */
const TIME_BITS = 10;
const TIME_MASK = 2 ** TIME_BITS - 1;
/** With this share of the first rows in conflict, the ids are no more than numbers within a thread. */
const OFTEN_SHARED = 0.05;

/** Case, spaces, punctuation and X's short links are left out, since two exports of one post differ in those. */
function textBits(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 0x30) hash = (Math.imul(hash, 31) + (code < 0x80 ? code | 0x20 : code)) | 0;
    else if (code === 0x2f && text.endsWith('//t.co', at)) at = (text.indexOf(' ', at) + 1 || text.length) - 1;
  }
  return Math.imul(hash, 0x9e3779b1) >>> TIME_BITS || 1;
}

/** What is remembered of the post that has an id. A text that was removed or cut short has no bits. */
function markOf(text: string, time: number | null): number {
  if (time === null) return textBits(text) << TIME_BITS;
  const timeBits = Math.imul((time / 1000) | 0, 0x85ebca77) >>> (32 - TIME_BITS);
  const last = text.charCodeAt(text.length - 1);
  const isPartial = text === '' || last === 0x2026 || (last === 0x5d && hasNothingToScore(text));
  return isPartial ? timeBits : (textBits(text) << TIME_BITS) | timeBits;
}

function isSameText(mark: number, other: number): boolean {
  const [text, otherText] = [mark >>> TIME_BITS, other >>> TIME_BITS];
  return text === 0 || otherText === 0 ? (mark & TIME_MASK) === (other & TIME_MASK) : text === otherText;
}

export interface IdOptions {
  /** The name of the id's column. */
  column: string;
  /** See `Table.hasCertainIds`. */
  isCertain: boolean;
  sampleIds: string[];
  sampleTexts: string[];
  /** Shared by the files that are read together. */
  seen: RecentIds;
  warn: Warn;
}

/** Gives each row of one file an id: its own if that can be trusted, else one that is the same on every read. */
export class PostIds {
  /** Whether the id that was last given out had been given before. */
  isRepeat = false;
  readonly #options: IdOptions;
  readonly #prefix: string;
  readonly #isRounded: boolean;
  readonly #isOftenShared: boolean;
  /** Once an id is known to name several posts, the same text at another time is another post too. */
  #isShared: boolean;
  #hasWarned = false;

  constructor(options: IdOptions) {
    const { sampleIds, sampleTexts, isCertain } = options;
    this.#options = options;
    // The first texts stand for the file, so that its name, encoding and separator do not matter.
    this.#prefix = `r${contentKey(sampleTexts.slice(0, 16).join('\n'), null)}-`;
    this.#isRounded = areRounded(sampleIds);
    if (this.#isRounded) this.#warnOfDamage(sampleIds[0]);

    const firstTexts = new Map(sampleIds.map((id, row) => [id, textBits(sampleTexts[row])] as const).reverse());
    const isOwn = (id: string): boolean => !isMissing(id.trim()) && plainId(id) !== undefined;
    const shared = sampleIds.filter((id, row) => firstTexts.get(id) !== textBits(sampleTexts[row]) && isOwn(id));
    this.#isOftenShared =
      !isCertain && !this.#isRounded && shared.length >= Math.max(3, sampleIds.length * OFTEN_SHARED);
    if (this.#isOftenShared) this.#warnOfSharing(shared[0]);
    this.#isShared = this.#isRounded || this.#isOftenShared;
  }

  /** The row's own id, or empty if it has none that can be used. */
  ownId(cell: string): string {
    if (cell === '' || isDigits(cell)) return cell;
    const id = plainId(cell);
    if (id === undefined) this.#warnOfDamage(cell.trim());
    return id === undefined || isMissing(id) ? '' : id;
  }

  /** `ordinal` counts the file's rows, so two rows with equal text get different ids. */
  madeId(ordinal: number, text: string, time: number | null): string {
    const id = `${this.#prefix}${ordinal}-${contentKey(text, time)}`;
    this.isRepeat = this.#options.seen.add(id) !== undefined;
    return id;
  }

  /** The first post keeps an id, and any other post that has it gets a suffix made from its text and time. */
  claim(id: string, text: string, time: number | null): string {
    const { seen, isCertain } = this.#options;
    const mark = markOf(text, time);
    // Where ids start again in each thread, the first to come has no better right, and the next file has its own.
    const earlier = this.#isOftenShared ? seen.markOf(id) : seen.add(id, mark);
    if (earlier === undefined && !this.#isOftenShared) {
      this.isRepeat = seen.hasSuffixedIds && seen.markOf(suffixed(id, text, time)) !== undefined;
      return this.isRepeat ? suffixed(id, text, time) : id;
    }
    this.isRepeat =
      earlier !== undefined && (this.#isShared ? earlier === mark : isCertain || isSameText(earlier, mark));
    if (this.isRepeat) return id;
    if (!this.#isShared) this.#warnOfSharing(id);
    this.#isShared = true;
    seen.hasSuffixedIds ||= this.#isOftenShared;
    const unique = suffixed(id, text, time);
    this.isRepeat = seen.add(unique, mark) !== undefined;
    return unique;
  }

  #warnOfSharing(example: string): void {
    this.#options.warn(
      `Different posts share a value of ${quote(this.#options.column)}, such as ${quote(example)}. They are all counted, under new ids (see --id-column).`,
    );
  }

  #warnOfDamage(example: string): void {
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    this.#options.warn(
      `Ids such as ${quote(example)} have lost digits, as happens in a spreadsheet. Different posts that share one are all counted, under new ids.`,
    );
  }
}
