import { SCORE_SCALE, type Verdict } from '../../core/ports/scorer.ts';
import type { RowFields } from './batch-note.ts';

/** Text as whole 32-bit words, which are quicker to write than bytes. What overhangs is written over. */
interface Piece {
  words: Int32Array;
  length: number;
}

function pieceOf(text: string): Piece {
  const bytes = Buffer.from(`${text}   `);
  const length = bytes.length - 3;
  return { length, words: Int32Array.from({ length: Math.ceil(length / 4) }, (_, at) => bytes.readInt32LE(4 * at)) };
}

const SCORES = {
  minusOne: pieceOf(',"score":-1.'),
  negative: pieceOf(',"score":-0.'),
  positive: pieceOf(',"score":0.'),
  one: pieceOf(',"score":1.'),
};
const DECIMALS = pieceOf(
  Array.from({ length: SCORE_SCALE }, (_, value) => String(value).padStart(4, '0')).join(''),
).words;
const NEGATIVE = pieceOf(',"sentiment":"negative","tags":[');
const NEUTRAL = pieceOf(',"sentiment":"neutral","tags":[');
const POSITIVE = pieceOf(',"sentiment":"positive","tags":[');
const UNSCORED = pieceOf(',"tags":[');
const END = pieceOf(']}\n');
const ROOM_PER_LINE = 64;
const ROOM_PER_TAG = 48;

function viewOf({ buffer, byteOffset, length }: Buffer): DataView {
  return new DataView(buffer, byteOffset, length);
}

/** Builds the archive's lines by adding to the bytes that the log already holds, so that no post is encoded twice. */
export class ArchiveLines {
  readonly #ids: ReadonlyArray<string | undefined>;
  /** Each with a comma after it. */
  readonly #quotedIds: Array<Piece | undefined>;
  readonly #fields: readonly RowFields[];
  readonly #encodedFields: Piece[] = [];
  #bytes: Buffer;
  #view: DataView;
  #source: { json: Buffer; view: DataView } | undefined;
  length = 0;

  /** Matches are indexes into `ids`. A tag without an id is left out. `fields` may grow later. */
  constructor(ids: ReadonlyArray<string | undefined>, fields: readonly RowFields[], expectedBytes: number) {
    this.#ids = ids;
    this.#fields = fields;
    this.#quotedIds = ids.map(() => undefined);
    this.#bytes = Buffer.allocUnsafe(expectedBytes);
    this.#view = viewOf(this.#bytes);
  }

  /** `json` from `start` to `end` is the post as a JSON object. */
  add(
    json: Buffer,
    start: number,
    end: number,
    verdict: Verdict | undefined,
    fieldIndex: number,
    matches: readonly number[],
  ): void {
    const fields = this.#encodedFields[fieldIndex] ?? this.#encodeFields(fieldIndex);
    const needed = this.length + end - start + fields.length + ROOM_PER_LINE + matches.length * ROOM_PER_TAG;
    if (needed > this.#bytes.length) this.#grow(needed * 2);
    this.#copy(json, start, end - 1);
    this.#put(fields);
    if (verdict) this.#putVerdict(verdict);
    else this.#put(UNSCORED);
    const listStart = this.length;
    for (const index of matches) {
      if (this.#ids[index] === undefined) continue;
      this.#quotedIds[index] ??= pieceOf(`${JSON.stringify(this.#ids[index])},`);
      this.#put(this.#quotedIds[index]);
    }
    if (this.length > listStart) this.length--;
    this.#put(END);
  }

  toBuffer(): Buffer {
    return this.#bytes.subarray(0, this.length);
  }

  #encodeFields(index: number): Piece {
    const members = JSON.stringify(this.#fields[index]).slice(1, -1);
    this.#encodedFields[index] = pieceOf(members && `,${members}`);
    return this.#encodedFields[index];
  }

  #grow(size: number): void {
    const larger = Buffer.allocUnsafe(size);
    this.#bytes.copy(larger, 0, 0, this.length);
    this.#bytes = larger;
    this.#view = viewOf(larger);
  }

  /** For a line's few bytes, a loop beats the calls that `Buffer.copy` makes. */
  #copy(json: Buffer, start: number, end: number): void {
    if (this.#source?.json !== json) this.#source = { json, view: viewOf(json) };
    const from = this.#source.view;
    const to = this.#view;
    const shift = this.length - start;
    let at = start;
    for (; at + 4 <= end; at += 4) to.setInt32(at + shift, from.getInt32(at, true), true);
    for (; at < end; at++) to.setUint8(at + shift, json[at]);
    this.length = end + shift;
  }

  #put({ words, length }: Piece): void {
    const view = this.#view;
    const start = this.length;
    for (let word = 0; word < words.length; word++) view.setInt32(start + 4 * word, words[word], true);
    this.length = start + length;
  }

  #putVerdict({ score, label }: Verdict): void {
    const scaled = Math.round(Math.abs(score) * SCORE_SCALE) | 0;
    if (scaled === SCORE_SCALE) this.#put(score < 0 ? SCORES.minusOne : SCORES.one);
    else this.#put(score < 0 && scaled > 0 ? SCORES.negative : SCORES.positive);
    this.#view.setInt32(this.length, DECIMALS[scaled % SCORE_SCALE], true);
    this.length += 4;
    this.#put(label === 'positive' ? POSITIVE : label === 'negative' ? NEGATIVE : NEUTRAL);
  }
}
