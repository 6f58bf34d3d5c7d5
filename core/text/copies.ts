// It needs no package, so the page can fold its samples by the same rule as the server.
import { IntMap } from '../base/int-map.ts';
import { CharClass, classOf, foldOf, isApostrophe } from './characters.ts';

const REPOST_MARK = /^\s*(?:["“]?(?:RT|MT):? @[\w.@-]+:?\s*)+/i;
/** Shorteners give each copy another link, and spam goes to another name each time. */
const ADDRESS = /https?:\S*|@\w[\w.@-]*/g;
const READ_LENGTH = 600;
/** Many people write the same few words, so a shorter text is a copy only of its exact twin. */
const MIN_PAIRS = 5;
/** The share of word pairs that two copies have in common. A repost may be cut short, so the longer may have more. */
const SHARED_OF_SHORTER = 0.8;
const SHARED_OF_LONGER = 0.6;
/** A text is compared only with those that share one of its lowest hashes, and only with the last few of them. */
const KEYS = 4;
const TEXTS_PER_KEY = 8;

function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

export function hashOfText(text: string): number {
  let hash = text.length;
  for (let at = 0; at < text.length; at++) hash = mix(hash, text.charCodeAt(at));
  return hash >> 1;
}

/** Writes the hashes of the text's pairs of neighbouring words from `first` on, sorted and each once. Gives their end. */
function readPairs(text: string, pairs: Int32Array, first: number): number {
  let end = first;
  let previous = 0;
  let word = 0;
  for (let at = 0; at <= text.length; at++) {
    let code = at < text.length ? text.charCodeAt(at) : 0x20;
    // Most characters are plain letters, which need no lookup.
    if ((code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a) {
      word = mix(word + 1, code | 0x20);
      continue;
    }
    if (code >= 0xd800 && code < 0xdc00) code = text.codePointAt(at++) as number;
    const kind = classOf(code);
    if (kind >= CharClass.Unspaced) word = mix(word + 1, foldOf(code));
    if (kind === CharClass.Letter || word === 0 || kind === CharClass.Ignored || isApostrophe(code)) continue;
    if (previous !== 0) {
      const pair = mix(Math.imul(previous, 31), word);
      let place = end++;
      for (; place > first && pairs[place - 1] > pair; place--) pairs[place] = pairs[place - 1];
      pairs[place] = pair;
    }
    previous = word;
    word = 0;
  }
  let distinct = first;
  for (let at = first; at < end; at++) if (at === first || pairs[at] !== pairs[at - 1]) pairs[distinct++] = pairs[at];
  return distinct;
}

/** The texts that have begun a group, numbered from 0. */
class Originals {
  /** Each text's pairs follow the last one's. Beyond them are those of the text that is being looked up. */
  #pairs = new Int32Array(4 * READ_LENGTH);
  readonly #offsets = [0];
  /** Linked lists of keys, newest first. Key `k` of text `n` is `n * KEYS + k + 1`, and 0 ends a list. */
  readonly #newest = new IntMap();
  readonly #older: Int32Array;

  constructor(most: number) {
    this.#older = new Int32Array(most * KEYS + 1);
  }

  /** The number of a text of which this one is a copy, or else its own new number. */
  numberOf(text: string): number {
    const own = this.#offsets.length - 1;
    const first = this.#offsets[own];
    if (first + READ_LENGTH > this.#pairs.length) {
      const larger = new Int32Array(2 * this.#pairs.length);
      larger.set(this.#pairs);
      this.#pairs = larger;
    }
    const end = readPairs(text.slice(0, READ_LENGTH).replace(ADDRESS, ' '), this.#pairs, first);
    const keys = end - first < MIN_PAIRS ? 0 : KEYS;
    for (let key = 0; key < keys; key++) {
      let entry = this.#newest.get(this.#pairs[first + key]);
      this.#older[own * KEYS + key + 1] = entry;
      for (let tried = 0; entry !== 0 && tried < TEXTS_PER_KEY; tried++, entry = this.#older[entry]) {
        const other = Math.floor((entry - 1) / KEYS);
        if (this.#isNear(other, first, end)) return other;
      }
    }
    for (let key = 0, entry = own * KEYS + 1; key < keys; key++, entry++)
      this.#newest.add(this.#pairs[first + key], entry - this.#older[entry]);
    this.#offsets.push(end);
    return own;
  }

  #isNear(other: number, first: number, end: number): boolean {
    const pairs = this.#pairs;
    const otherEnd = this.#offsets[other + 1];
    let otherAt = this.#offsets[other];
    const shorter = Math.min(end - first, otherEnd - otherAt);
    const longer = Math.max(end - first, otherEnd - otherAt);
    let missing = Math.ceil(Math.max(SHARED_OF_SHORTER * shorter, SHARED_OF_LONGER * longer));
    for (let at = first; missing > 0 && end - at >= missing && otherEnd - otherAt >= missing; ) {
      const own = pairs[at];
      const theirs = pairs[otherAt];
      if (own === theirs) missing--;
      if (own <= theirs) at++;
      if (own >= theirs) otherAt++;
    }
    return missing === 0;
  }
}

/**
 * Groups reposts and near copies. Each group lists indexes into `texts`, and starts with its most repeated wording.
 * The groups, and their order, do not depend on the order of the texts. An empty text is a copy of nothing.
 */
export function groupCopies(texts: readonly string[]): number[][] {
  const wordings = new Map<string, { text: string; hash: number; indexes: number[] }>();
  const blanks: number[][] = [];
  for (let index = 0; index < texts.length; index++) {
    const text = withoutRepostMark(texts[index]).trim();
    if (text === '') blanks.push([index]);
    else if (!wordings.get(text)?.indexes.push(index))
      wordings.set(text, { text, hash: hashOfText(text), indexes: [index] });
  }
  const ordered = [...wordings.values()].sort(
    (a, b) => b.indexes.length - a.indexes.length || a.hash - b.hash || (a.text < b.text ? -1 : 1),
  );
  const groups: number[][] = [];
  const originals = new Originals(ordered.length);
  for (const { text, indexes } of ordered) {
    const group = groups.at(originals.numberOf(text));
    if (group) for (const index of indexes) group.push(index);
    else groups.push(indexes);
  }
  return groups.concat(blanks);
}

/** The first post of each group of copies, in the given order, with the size of its group. */
export function foldCopies<Post extends { text: string }>(posts: readonly Post[]): Array<Post & { copies: number }> {
  return groupCopies(posts.map(({ text }) => text))
    .map((group) => ({ first: group.reduce((a, b) => Math.min(a, b)), copies: group.length }))
    .sort((a, b) => a.first - b.first)
    .map(({ first, copies }) => ({ ...posts[first], copies }));
}

/** The text without the `RT @name:` before it. */
export function withoutRepostMark(text: string): string {
  return text.replace(REPOST_MARK, '');
}
