import { HASH_SEED, hashStep } from '../../../core/text/tokens.ts';
import { isMissing, shareOf } from '../columns/shapes.ts';
import type { RecentIds } from '../recent-ids.ts';
import { quote, type Warn } from '../table.ts';

const SCIENTIFIC = /^(\d)(?:[.,](\d+)e\+?|e\+)(\d{1,3})$/i;
/** People protect ids from spreadsheets as '123 or ="123", and rtweet puts an x before them. */
const PROTECTED = /^(?:'|="|"|x(?=\d{15}))(\d+)["']?$/;
const GROUPED = /^\d{1,3}(?:[,.\s]\d{3}){2,}$/;

/** A whole number that passed through a float is intact only if it is small, or is one that no float prints. */
function fromFloat(digits: string): string | undefined {
  const number = Number(digits);
  const isPrintedFloat = digits.endsWith('0') || (Number.isFinite(number) && BigInt(number).toString() === digits);
  return Number.isSafeInteger(number) || !isPrintedFloat ? digits : undefined;
}

/** An id without the formatting of a number, or undefined if it has lost digits, like `6.29697E+17`. */
export function plainId(cell: string): string | undefined {
  const id = cell.normalize('NFKC').trim();
  const [, first, rest = '', exponent] = SCIENTIFIC.exec(id) ?? [];
  if (first) return rest.length === Number(exponent) ? fromFloat(first + rest) : undefined;
  const withPoint = /^(\d+)[.,]0$/.exec(id);
  if (withPoint) return fromFloat(withPoint[1]);
  if (GROUPED.test(id)) return id.replace(/\D/g, '');
  return PROTECTED.exec(id)?.[1] ?? (isDigits(id) ? id : cell.trim());
}

/** Whether long ids all end in zeros, as they do after being read as numbers and written out in full. */
export function areRounded(ids: readonly string[]): boolean {
  return ids.length >= 2 && shareOf(ids, (id) => /^\d{15,}00$/.test(plainId(id) ?? '')) > 0.8;
}

function digest(text: string, seed: number = HASH_SEED): number {
  let hash = seed;
  for (let at = 0; at < text.length; at++) hash = hashStep(hash, text.charCodeAt(at));
  return hash;
}

function contentKey(text: string, time: number | null): string {
  return (digest(text, HASH_SEED ^ (time ?? 0)) >>> 2).toString(32);
}

function isDigits(text: string): boolean {
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < 0x30 || code > 0x39) return false;
  }
  return text !== '';
}

export interface IdOptions {
  sampleIds: string[];
  sampleTexts: string[];
  seen: RecentIds;
  warn: Warn;
}

/** Gives each row of one file an id: its own if that can be trusted, else one that is the same on every read. */
export class IdMaker {
  readonly #prefix: string;
  readonly #isRounded: boolean;
  readonly #seen: RecentIds;
  readonly #warn: Warn;
  #hasWarned = false;

  constructor({ sampleIds, sampleTexts, seen, warn }: IdOptions) {
    this.#seen = seen;
    this.#warn = warn;
    // The first texts stand for the file, so that its name, encoding and separator do not matter.
    this.#prefix = `r${contentKey(sampleTexts.slice(0, 16).join('\n'), null)}-`;
    this.#isRounded = areRounded(sampleIds);
    if (this.#isRounded) this.#warnOfDamage(sampleIds[0]);
  }

  /** `ordinal` counts the file's rows, so two rows with equal text get different ids. */
  idOf(cell: string, ordinal: number, text: string, time: number | null): string {
    const id = cell === '' || isDigits(cell) ? cell : this.#clean(cell);
    if (id === '') return `${this.#prefix}${ordinal}-${contentKey(text, time)}`;
    if (!this.#isRounded) return id;
    // The first post keeps a rounded id, and any other post that has it gets a suffix.
    const suffixed = `${id}-${contentKey(text, time)}`;
    const firstOwner = `${suffixed} first`;
    if (!this.#seen.has(id)) this.#seen.add(firstOwner);
    return this.#seen.has(firstOwner) ? id : suffixed;
  }

  /** Empty if there is no usable id. */
  #clean(cell: string): string {
    const id = plainId(cell);
    if (id === undefined) this.#warnOfDamage(cell.trim());
    return id === undefined || isMissing(id) ? '' : id;
  }

  #warnOfDamage(example: string): void {
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    this.#warn(
      `Ids such as ${quote(example)} have lost digits, as happens in a spreadsheet. Different posts that share one are all counted, under new ids.`,
    );
  }
}
