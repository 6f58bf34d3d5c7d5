import { HASH_SEED, hashStep } from '../../core/text/tokens.ts';
import { loadUnits, UNITS } from './cells/code-units.ts';
import { areRounded, isDigits, plainId } from './cells/ids.ts';
import { isMissing } from './columns/shapes.ts';
import { isSameText, markOf, textBits } from './post-marks.ts';
import type { RecentIds } from './recent-ids.ts';
import { quote, type Warn } from './table.ts';

// Users replay a file again and expect no doubles, so what these give for a text must never change.

function digest(text: string, seed: number = HASH_SEED): number {
  let hash = seed;
  for (let from = 0; from < text.length; from += UNITS.length) {
    for (let at = 0, end = loadUnits(text, from); at < end; at++) hash = hashStep(hash, UNITS[at]);
  }
  return hash;
}

function contentKey(text: string, time: number | null): string {
  return (digest(text, HASH_SEED ^ (time ?? 0)) >>> 2).toString(32);
}

function suffixed(id: string, text: string, time: number | null): string {
  return `${id}-${contentKey(text, time)}`;
}

/** With this share of the first rows in conflict, the ids are no more than numbers within a thread. */
const OFTEN_SHARED = 0.05;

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
