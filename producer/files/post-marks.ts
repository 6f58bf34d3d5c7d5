import { hasNothingToScore } from '../../core/text/nothing-to-score.ts';
import { loadUnits, UNITS } from './cells/code-units.ts';

/** A mark has this many bits for a post's time, and the rest for its text. */
const TIME_BITS = 10;
const TIME_MASK = 2 ** TIME_BITS - 1;

const SHORT_LINK = /https?:\/\/t\.co\/\w*/g;

/** A scrambled number for each UTF-16 unit. ASCII letters have one for both cases, and spaces and most marks have 0. */
const WEIGHTS = new Int32Array(2 ** 16);
for (let code = 0x30; code < WEIGHTS.length; code++) {
  const mixed = Math.imul(code < 0x80 ? code | 0x20 : code, 0x9e3779b1);
  WEIGHTS[code] = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca77) | 1;
}

/** Case, spaces, punctuation and X's short links are left out, since two exports of one post differ in those. */
export function textBits(text: string): number {
  const kept = text.includes('//t.co/') ? text.replace(SHORT_LINK, '') : text;
  let hash = 0;
  // Every row passes here, so there is no branch: a weight of 0 neither turns the hash nor adds to it.
  for (let from = 0; from < kept.length; from += UNITS.length) {
    for (let at = 0, end = loadUnits(kept, from); at < end; at++) {
      const weight = WEIGHTS[UNITS[at]];
      hash = (((hash << weight) | (hash >>> (32 - weight))) + weight) | 0;
    }
  }
  return Math.imul(hash, 0x9e3779b1) >>> TIME_BITS || 1;
}

/** What is remembered of the post that has an id. A text that was removed or cut short has no bits. */
export function markOf(text: string, time: number | null): number {
  if (time === null) return textBits(text) << TIME_BITS;
  const timeBits = Math.imul((time / 1000) | 0, 0x85ebca77) >>> (32 - TIME_BITS);
  const last = text.charCodeAt(text.length - 1);
  const isPartial = text === '' || last === 0x2026 || (last === 0x5d && hasNothingToScore(text));
  return isPartial ? timeBits : (textBits(text) << TIME_BITS) | timeBits;
}

export function isSameText(mark: number, other: number): boolean {
  const [text, otherText] = [mark >>> TIME_BITS, other >>> TIME_BITS];
  return text === 0 || otherText === 0 ? (mark & TIME_MASK) === (other & TIME_MASK) : text === otherText;
}
