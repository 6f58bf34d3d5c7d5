import { LIMITS } from '../base/limits.ts';
import { endOfBareHandle, endOfHandle, endOfLink } from './addresses.ts';
import { CharClass, classOf, foldOf, foldText, isApostrophe, SHARP_S, Trait, traitsOf } from './characters.ts';
import { HASH_SEED, hashOfSpelling, hashStep, TokenKind, Tokens } from './tokens.ts';

const SPACE = 0x20;
const JOINER = 0x200d;
const KATAKANA_DOT = 0x30fb;
const MAX_LABEL = 63;
/** Not `10:30:45`, `a:b:c` or `::sighs::`, but also the second of `:one::two:`. */
const SHORTCODE = /(?<=(?:^|[^\p{L}\p{N}:]|\w:):)(?=\d*[a-z_])\w{2,}:(?![\w/])/iuy;
const CLITIC = /(?:s|m|d|ll|re|ve)(?![\p{L}\p{M}\p{N}_])/iuy;

const NOT_ASCII = 128;
/** The lower-case code of each ASCII word character, and 0 for the rest. */
const ASCII_WORD = Uint8Array.from({ length: 256 }, (_, code) =>
  /\w/.test(String.fromCharCode(code)) ? String.fromCharCode(code).toLowerCase().charCodeAt(0) : 0,
);

// Each text is copied here, a byte for each UTF-16 unit and spaces after it: an array is read faster than a string.
// V8 treats a field that was never reassigned as a constant, so it starts large enough for any post.
const scratch = { units: new Uint8Array(2 * LIMITS.postTextLength) };
const PADDING = 4;
const encoder = new TextEncoder();

/** Splits a text once for both scoring and matching. Pass `into` to reuse its arrays. */
export function tokenize(text: string, into: Tokens = new Tokens()): Tokens {
  scan(text, into);
  if (into.traits & Trait.Composable) {
    const composed = text.normalize('NFC');
    if (composed !== text) scan(composed, into);
  }
  return into;
}

function scan(text: string, tokens: Tokens): void {
  tokens.reset(text);
  const length = text.length;
  const copy = copyUnits(text);
  const { kinds, hashes, starts, ends } = tokens;
  let at = 0;
  while (at < length) {
    let letter = ASCII_WORD[copy[at]];
    if (letter === 0) {
      at = copy[at] === SPACE ? at + 1 : scanOther(text, tokens, at);
      continue;
    }
    // Most tokens are a plain word before a space, so that case makes no call.
    const start = at;
    let hash = HASH_SEED;
    do {
      hash = Math.imul(hash ^ letter, 0x01000193);
      letter = ASCII_WORD[copy[++at]];
    } while (letter !== 0);
    if (copy[at] === SPACE) {
      const index = tokens.count++;
      kinds[index] = TokenKind.Word;
      hashes[index] = hash;
      starts[index] = start;
      ends[index] = at++;
    } else {
      at = finishWord(text, tokens, TokenKind.Word, start, at, hash);
    }
  }
}

function copyUnits(text: string): Uint8Array {
  const { length } = text;
  if (scratch.units.length < length + PADDING) scratch.units = new Uint8Array(2 * length);
  const copy = scratch.units;
  if (encoder.encodeInto(text, copy).written !== length) {
    for (let at = 0; at < length; at++) copy[at] = Math.min(text.charCodeAt(at), NOT_ASCII);
  }
  for (let at = length; at < length + PADDING; at++) copy[at] = SPACE;
  return copy;
}

function codeAt(text: string, at: number): number {
  const unit = scratch.units[at];
  return unit < NOT_ASCII ? unit : (text.codePointAt(at) as number);
}

function widthOf(code: number): number {
  return code > 0xffff ? 2 : 1;
}

function scanOther(text: string, tokens: Tokens, at: number): number {
  const code = codeAt(text, at);
  switch (classOf(code)) {
    case CharClass.Letter:
      return finishWord(text, tokens, TokenKind.Word, at, at, HASH_SEED);
    case CharClass.Unspaced:
      tokens.traits |= traitsOf(code);
      tokens.push(TokenKind.Glyph, hashStep(HASH_SEED, code), at, at + widthOf(code));
      return at + widthOf(code);
    case CharClass.Emoji:
      return scanEmoji(text, tokens, at);
    case CharClass.Punctuation: {
      const kind = sigilKind(text, tokens, at);
      if (kind === undefined) return scanPunctuation(text, tokens, at);
      return finishWord(text, tokens, kind, at + 1, at + 1, HASH_SEED);
    }
    default:
      // Beside a space, an invisible character parts nothing.
      if (at > 0 && scratch.units[at - 1] !== SPACE && scratch.units[at + 1] !== SPACE) tokens.traits |= traitsOf(code);
      return at + widthOf(code);
  }
}

/** The kind of token that a `#`, `@` or `$` opens here. In `me@example.com` or `$5` it opens none. */
function sigilKind(text: string, tokens: Tokens, at: number): number | undefined {
  const code = text.charCodeAt(at);
  let kind: number;
  if (code === 0x23 || code === 0xff03) kind = TokenKind.Hashtag;
  else if (code === 0x40 || code === 0xff20) kind = TokenKind.Mention;
  else if (code === 0x24) kind = TokenKind.Cashtag;
  else return undefined;

  const next = codeAt(text, at + 1);
  const nextClass = classOf(next);
  if (nextClass !== CharClass.Letter && (nextClass !== CharClass.Unspaced || kind === TokenKind.Cashtag)) return;
  if (kind === TokenKind.Cashtag && next >= 0x30 && next <= 0x39) return undefined;
  const last = tokens.count - 1;
  return last >= 0 && tokens.ends[last] === at && tokens.kinds[last] === TokenKind.Word ? undefined : kind;
}

function finishWord(text: string, tokens: Tokens, kind: number, start: number, from: number, seed: number): number {
  let at = from;
  let hash = seed;
  let hasGlyphs = false;
  let code = codeAt(text, at);
  for (; code < 128 && ASCII_WORD[code] !== 0; code = codeAt(text, ++at)) hash = hashStep(hash, ASCII_WORD[code]);
  for (; ; at += widthOf(code), code = codeAt(text, at)) {
    const charClass = classOf(code);
    if (charClass === CharClass.Ignored && classOf(codeAt(text, at + widthOf(code))) === CharClass.Letter) {
      tokens.traits |= traitsOf(code);
      continue;
    }
    if (charClass !== CharClass.Letter) {
      if (kind === TokenKind.Word) {
        if (isApostrophe(code) && isNegativeContraction(text, at)) continue;
        break;
      }
      const joinsGlyphs = code === KATAKANA_DOT && classOf(codeAt(text, at + 1)) === CharClass.Unspaced;
      if (charClass !== CharClass.Unspaced && !joinsGlyphs) break;
      // Japanese writes straight on after `@name`, whereas a hashtag may mix scripts.
      if (kind !== TokenKind.Hashtag && !hasGlyphs && at > start) break;
      hasGlyphs = true;
    }
    tokens.traits |= traitsOf(code);
    const folded = foldOf(code);
    hash = folded === SHARP_S ? hashStep(hashStep(hash, 0x73), 0x73) : hashStep(hash, folded);
  }

  const goesOn = (code === 0x2e || code === 0x2d || code === 0x40) && isWordByte(scratch.units[at + 1]);
  if (code === 0x3a || (goesOn && !hasGlyphs)) {
    const end = code === 0x3a ? scanAtColon(text, tokens, kind, start, at) : scanAddress(text, tokens, kind, start, at);
    if (end > 0) return end;
  }
  tokens.push(kind, hash, start, at);
  // A keyword is a substring in these scripts, so the tag's characters are tokens as well.
  if (hasGlyphs) return start;
  return isApostrophe(code) ? scanClitic(text, tokens, at) : at;
}

function isNegativeContraction(text: string, apostrophe: number): boolean {
  return (
    (text.charCodeAt(apostrophe - 1) | SPACE) === 0x6e &&
    (codeAt(text, apostrophe + 1) | SPACE) === 0x74 &&
    classOf(codeAt(text, apostrophe + 2)) !== CharClass.Letter
  );
}

function scanClitic(text: string, tokens: Tokens, apostrophe: number): number {
  CLITIC.lastIndex = apostrophe + 1;
  if (!CLITIC.test(text)) return apostrophe;
  let hash = HASH_SEED;
  for (let at = apostrophe + 1; at < CLITIC.lastIndex; at++) hash = hashStep(hash, text.charCodeAt(at) | SPACE);
  tokens.push(TokenKind.Clitic, hash, apostrophe + 1, CLITIC.lastIndex);
  return CLITIC.lastIndex;
}

function pushSpelled(tokens: Tokens, kind: number, start: number, end: number): number {
  tokens.push(kind, hashOfSpelling(foldText(tokens.text.slice(start, end))), start, end);
  return end;
}

/** Returns the end of the shortcode that the word names or the link that it opens, or 0. */
function scanAtColon(text: string, tokens: Tokens, kind: number, wordStart: number, colon: number): number {
  if (codeAt(text, colon + 1) !== 0x2f) {
    SHORTCODE.lastIndex = wordStart;
    const isShortcode = wordStart > 0 && scratch.units[wordStart - 1] === 0x3a && SHORTCODE.test(text);
    return isShortcode ? pushSpelled(tokens, TokenKind.Shortcode, wordStart, colon) : 0;
  }
  // A scheme may be glued to the word before it.
  const start = Math.max(wordStart, colon - ((text.charCodeAt(colon - 1) | SPACE) === 0x73 ? 5 : 4));
  const end = endOfLink(text, start);
  if (end === 0) return 0;
  if (start > wordStart) pushSpelled(tokens, kind, wordStart, start);
  tokens.push(TokenKind.Link, 0, start, end);
  return end;
}

/** Returns the end of the link or longer handle that the word opens, or 0. */
function scanAddress(text: string, tokens: Tokens, kind: number, start: number, wordEnd: number): number {
  let end = 0;
  if (kind === TokenKind.Mention) {
    end = endOfHandle(text, start, wordEnd);
  } else if (kind === TokenKind.Word && isDotAhead(wordEnd)) {
    const linkEnd = endOfLink(text, start);
    if (linkEnd > 0) {
      tokens.push(TokenKind.Link, 0, start, linkEnd);
      return linkEnd;
    }
    end = endOfBareHandle(text, start);
  }
  if (end <= wordEnd) return 0;
  pushSpelled(tokens, TokenKind.Mention, start, end);
  return isApostrophe(codeAt(text, end)) ? scanClitic(text, tokens, end) : end;
}

/** Whether a dot and a letter come within a host's label, which spares `well-known` the patterns. */
function isDotAhead(from: number): boolean {
  const { units } = scratch;
  let at = from;
  while (at < from + MAX_LABEL && units[at] !== SPACE && units[at] !== 0x2e) at++;
  return units[at] === 0x2e && isWordByte(units[at + 1]);
}

function isWordByte(unit: number): boolean {
  return ASCII_WORD[unit] !== 0 || unit === NOT_ASCII;
}

function isRegionalIndicator(code: number): boolean {
  return code >= 0x1f1e6 && code <= 0x1f1ff;
}

function scanEmoji(text: string, tokens: Tokens, start: number): number {
  const first = codeAt(text, start);
  let hash = hashStep(HASH_SEED, first);
  let at = start + widthOf(first);
  let joined = isRegionalIndicator(first) && isRegionalIndicator(codeAt(text, at));
  for (;;) {
    const code = codeAt(text, at);
    const charClass = classOf(code);
    if (charClass === CharClass.Emoji && joined) hash = hashStep(hash, code);
    else if (charClass !== CharClass.Ignored) break;
    joined = code === JOINER;
    at += widthOf(code);
  }
  tokens.push(TokenKind.Emoji, hash, start, at);
  return at;
}

function scanPunctuation(text: string, tokens: Tokens, start: number): number {
  let hash = HASH_SEED;
  let at = start;
  let code = codeAt(text, at);
  do {
    if (!isApostrophe(code)) hash = hashStep(hash, code);
    if (code >= NOT_ASCII) tokens.traits |= traitsOf(code);
    at += widthOf(code);
    code = codeAt(text, at);
  } while (classOf(code) === CharClass.Punctuation && sigilKind(text, tokens, at) === undefined);
  tokens.push(TokenKind.Punctuation, hash, start, at);
  return at;
}
