import { SCORE_SCALE, type Verdict } from '../core/ports/scorer.ts';
import type { Tag } from '../core/settings.ts';

const SCORE = Buffer.from(',"score":');
const LABELS = {
  negative: Buffer.from(',"sentiment":"negative"'),
  neutral: Buffer.from(',"sentiment":"neutral"'),
  positive: Buffer.from(',"sentiment":"positive"'),
};
const TAGS = Buffer.from(',"tags":[');
const END = Buffer.from(']}\n');
const [COMMA, MINUS, POINT, ZERO] = Buffer.from(',-.0');
const ROOM_PER_LINE = 64;
const ROOM_PER_TAG = 48;

/** Builds the archive's lines by adding to the bytes that the log already holds, so that no post is encoded twice. */
export class OutboxLines {
  readonly #tags: readonly Tag[];
  readonly #quotedIds: Buffer[] = [];
  #bytes: Buffer;
  length = 0;

  constructor(tags: readonly Tag[], expectedBytes: number) {
    this.#tags = tags;
    this.#bytes = Buffer.allocUnsafe(expectedBytes);
  }

  /** `json` from `start` to `end` is the post as a JSON object. */
  add(json: Buffer, start: number, end: number, verdict: Verdict | undefined, matches: readonly number[]): void {
    const needed = this.length + end - start + ROOM_PER_LINE + matches.length * ROOM_PER_TAG;
    if (needed > this.#bytes.length) {
      const larger = Buffer.allocUnsafe(needed * 2);
      this.#bytes.copy(larger, 0, 0, this.length);
      this.#bytes = larger;
    }
    this.#bytes.set(new Uint8Array(json.buffer, json.byteOffset + start, end - start - 1), this.length);
    this.length += end - start - 1;
    if (verdict) {
      this.#put(SCORE);
      this.#putScore(verdict.score);
      this.#put(LABELS[verdict.label]);
    }
    this.#put(TAGS);
    for (let at = 0; at < matches.length; at++) {
      if (at > 0) this.#bytes[this.length++] = COMMA;
      const index = matches[at];
      this.#quotedIds[index] ??= Buffer.from(JSON.stringify(this.#tags[index].id));
      this.#put(this.#quotedIds[index]);
    }
    this.#put(END);
  }

  toBuffer(): Buffer {
    return this.#bytes.subarray(0, this.length);
  }

  #put(piece: Buffer): void {
    const bytes = this.#bytes;
    let length = this.length;
    for (let at = 0; at < piece.length; at++) bytes[length++] = piece[at];
    this.length = length;
  }

  #putScore(score: number): void {
    const bytes = this.#bytes;
    const scaled = Math.abs(Math.round(score * SCORE_SCALE)) | 0;
    if (score < 0 && scaled > 0) bytes[this.length++] = MINUS;
    for (let unit = SCORE_SCALE; unit >= 1; unit = (unit / 10) | 0) {
      bytes[this.length++] = ZERO + (((scaled / unit) | 0) % 10);
      if (unit === SCORE_SCALE) bytes[this.length++] = POINT;
    }
  }
}
