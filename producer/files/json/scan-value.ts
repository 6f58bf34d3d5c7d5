import { FILE_LIMITS } from '../limits.ts';

export type Scan =
  /** `json` is the value's text, mended so that `JSON.parse` takes it and loses nothing. */
  { end: number; json: string } | { problem: string } | 'incomplete';

const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;
const OPEN_BRACKET = 0x5b;
const BACKSLASH = 0x5c;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;
/** Setting this bit turns a square bracket into the matching brace. */
const TO_BRACE = 0x20;
const BARE_WORD = /[\w.+-]+/y;
export const TOO_DEEP = { problem: `the JSON is nested more than ${FILE_LIMITS.jsonDepth} deep` };
export const TOO_LONG = { problem: `the JSON value is longer than ${FILE_LIMITS.jsonValueLength} characters` };
export const INVALID = { problem: 'the JSON is not valid or is cut off' };

function endOfString(text: string, open: number): number {
  for (let close = text.indexOf('"', open + 1); close !== -1; close = text.indexOf('"', close + 1)) {
    let before = close - 1;
    while (text.charCodeAt(before) === BACKSLASH) before--;
    if ((close - before) % 2 === 1) return close;
  }
  return text.length;
}

/** A long number is quoted, as an id would lose digits. Python writes NaN and Infinity, which JSON lacks. */
function mendWord(word: string): string {
  if (word.length > 15 && /^\d[\d.]*$/.test(word)) return `"${word}"`;
  return word === 'NaN' || word.endsWith('Infinity') ? 'null' : word;
}

/** Finds the end of the object or string that starts at `start`. It checks just enough to notice a cut early. */
export function scanValue(text: string, start: number): Scan {
  const limit = Math.min(text.length, start + FILE_LIMITS.jsonValueLength);
  let mended = '';
  let copiedTo = start;
  let depth = 0;
  let previous = COLON;
  let previousAt = start;
  for (let at = start; at < limit; at++) {
    const code = text.charCodeAt(at);
    if (code <= 0x20) continue;
    if (code === QUOTE) {
      at = endOfString(text, at);
      if (at >= limit) break;
    } else if ((code | TO_BRACE) === OPEN_BRACE) {
      if (previous !== COLON && previous !== COMMA && previous !== OPEN_BRACKET) return INVALID;
      if (++depth > FILE_LIMITS.jsonDepth) return TOO_DEEP;
    } else if ((code | TO_BRACE) === CLOSE_BRACE) {
      depth--;
      if (previous === COMMA) {
        mended += text.slice(copiedTo, previousAt);
        copiedTo = previousAt + 1;
      }
    } else if (code !== COMMA && code !== COLON) {
      BARE_WORD.lastIndex = at;
      if (!BARE_WORD.test(text)) return INVALID;
      const end = BARE_WORD.lastIndex;
      if (end - at > 15 || code === 0x4e || code === 0x49 || code === 0x2d) {
        mended += text.slice(copiedTo, at) + mendWord(text.slice(at, end));
        copiedTo = end;
      }
      at = end - 1;
    }
    if (depth === 0) return { end: at + 1, json: mended + text.slice(copiedTo, at + 1) };
    previous = code;
    previousAt = at;
  }
  return text.length - start <= FILE_LIMITS.jsonValueLength ? 'incomplete' : TOO_LONG;
}
