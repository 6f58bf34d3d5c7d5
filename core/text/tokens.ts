import { foldText } from './characters.ts';

export const TokenKind = {
  /** `don't` is one word, spelled `dont`. */
  Word: 0,
  Hashtag: 1,
  /** A whole handle, with its dots and its server. */
  Mention: 2,
  Cashtag: 3,
  /** One character of a script without spaces. */
  Glyph: 4,
  /** A whole sequence, without its skin tone or variation selector. */
  Emoji: 5,
  /** What follows the apostrophe in `it's`, `we'll`, `I'm`, `you're`, `they've` and `he'd`. */
  Clitic: 6,
  /** A run of punctuation and symbols, such as `!!!` or `:-)`. */
  Punctuation: 7,
  Link: 8,
  /** The name of a custom emoji, between the colons of `:blobcat:`. */
  Shortcode: 9,
} as const;

export const HASH_SEED = 0x811c9dc5 | 0;

export function hashStep(hash: number, code: number): number {
  return Math.imul(hash ^ code, 0x01000193);
}

/** The hash that a token with this folded spelling has. Model files store these, so it must never change. */
export function hashOfSpelling(spelling: string): number {
  let hash = HASH_SEED;
  for (const char of spelling) hash = hashStep(hash, char.codePointAt(0) as number);
  return hash;
}

/** Offsets into `Tokens.text`. */
export interface Span {
  start: number;
  end: number;
}

/** The tokens of one text, as parallel arrays that are reused for the next, so that no token is allocated. */
export class Tokens {
  /** The text in NFC. Offsets point into this. */
  text = '';
  count = 0;
  /** The `Trait` bits of its characters, outside links and emoji. */
  traits = 0;
  kinds: Uint8Array = new Uint8Array(256);
  /** FNV-1a over the code points of the spelling; 0 for a link. */
  hashes: Int32Array = new Int32Array(256);
  /** A token starts after its `#`, `@`, `$` or a clitic's apostrophe. */
  starts: Int32Array = new Int32Array(256);
  ends: Int32Array = new Int32Array(256);

  reset(text: string): void {
    this.text = text;
    this.count = 0;
    this.traits = 0;
    if (text.length <= this.kinds.length) return;
    this.kinds = new Uint8Array(text.length * 2);
    this.hashes = new Int32Array(text.length * 2);
    this.starts = new Int32Array(text.length * 2);
    this.ends = new Int32Array(text.length * 2);
  }

  push(kind: number, hash: number, start: number, end: number): void {
    const index = this.count++;
    this.kinds[index] = kind;
    this.hashes[index] = hash;
    this.starts[index] = start;
    this.ends[index] = end;
  }

  /** Whether the token is written as this spelling, in any case of ASCII letters. It allocates nothing. */
  isWritten(index: number, spelling: string): boolean {
    const start = this.starts[index];
    if (this.ends[index] - start !== spelling.length) return false;
    for (let at = 0; at < spelling.length; at++) {
      const code = this.text.charCodeAt(start + at);
      if ((code >= 0x41 && code <= 0x5a ? code | 0x20 : code) !== spelling.charCodeAt(at)) return false;
    }
    return true;
  }

  /** The folded spelling. It allocates, so hot paths use `hashes`. */
  spelling(index: number): string {
    return foldText(this.text.slice(this.starts[index], this.ends[index]));
  }
}
