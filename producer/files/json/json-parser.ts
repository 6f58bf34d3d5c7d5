import { FILE_LIMITS } from '../limits.ts';
import type { ChunkParser } from '../parse-chunks.ts';
import { LIST_KEYS } from './records.ts';
import { INVALID, scanValue, TOO_DEEP, TOO_LONG } from './scan-value.ts';

export interface JsonItem {
  line: number;
  value: unknown;
  raw: string;
  problem: string | undefined;
}

const NEEDS_MORE = -1;
/** Enough to tell what starts at a position. */
const LOOKAHEAD = 4096;
/** An archive's `window.YTD.tweets.part0 =`, a comment, a code fence, or the framing of server-sent events. */
const FRAMING = /(?:(?:var|let|const) )?[\w$.]{1,200}\s{0,9}=|data:|(?:\/\/|```|event:|:thump|:\)).{0,1000}/y;
const LIST_START = new RegExp(`^\\{[^[]{0,2000}?(?:\\[[^[]{0,1000}?)?"(?:${LIST_KEYS.join('|')})"\\s*:\\s*\\[`);
const ANY_LIST_START = /^\{[^[]{0,2000}:\s*\[(?=\s*\{)/;
const PUNCTUATION = ' \t\r\n,;[]\ufeff\x1e';

/**
 * Gives the objects of JSON Lines, of arrays of any size, and of values that simply follow each other. Brackets and
 * commas between objects are mere punctuation, so one broken object costs only itself.
 */
export class JsonParser implements ChunkParser<JsonItem> {
  #line = 1;
  /** Blanks before the first character of the present line, and whether that character is still to come. */
  #indent = 0;
  #isIndenting = true;
  #openLists = 0;
  /** Inside an object that was too long or too broken to parse whole, and whose list is read item by item. */
  #isInWrapper = false;
  /** After a broken value: lines are dropped until one is indented no deeper than this. */
  #skipDeeperThan: number | undefined;
  #nextNewline = -1;

  parse(text: string, atEnd: boolean, items: JsonItem[]): number {
    this.#nextNewline = -1;
    let at = 0;
    while (at < text.length) {
      const char = text[at];
      if (char === '\n') {
        this.#line++;
        this.#indent = 0;
        this.#isIndenting = true;
        at++;
      } else if (this.#isIndenting && (char === ' ' || char === '\t' || char === '\r')) {
        this.#indent++;
        at++;
      } else {
        const next = this.#step(text, at, atEnd, items);
        if (next === NEEDS_MORE) return at;
        this.#isIndenting = false;
        at = next;
      }
    }
    return at;
  }

  #step(text: string, at: number, atEnd: boolean, items: JsonItem[]): number {
    const char = text[at];
    if (this.#skipDeeperThan !== undefined) {
      if (!this.#isIndenting || this.#indent > this.#skipDeeperThan) return this.#lineEnd(text, at);
      this.#skipDeeperThan = undefined;
      if (char === '}') return at + 1;
    }
    if (PUNCTUATION.includes(char)) {
      if (char === '[' && ++this.#openLists > FILE_LIMITS.jsonDepth) {
        this.#openLists = 0;
        return this.#reject(text, at, TOO_DEEP.problem, items);
      }
      if (char === ']') this.#openLists = Math.max(0, this.#openLists - 1);
      return at + 1;
    }
    if (this.#isInWrapper && this.#openLists === 0 && char !== '{' && char !== '"') {
      if (char === '}') this.#isInWrapper = false;
      return at + 1;
    }
    if (char === '{' || char === '"') return this.#readValue(text, at, atEnd, items);

    if (!atEnd && text.length - at < LOOKAHEAD) return NEEDS_MORE;
    FRAMING.lastIndex = at;
    if (FRAMING.test(text)) return FRAMING.lastIndex;
    const scalar = this.#openLists > 0 ? /^[\w.+-]+(?=\s*[,\]])/.exec(text.slice(at, at + 100))?.[0] : undefined;
    if (scalar === undefined) return this.#reject(text, at, INVALID.problem, items);
    items.push({ line: this.#line, value: null, raw: scalar, problem: undefined });
    return at + scalar.length;
  }

  #readValue(text: string, start: number, atEnd: boolean, items: JsonItem[]): number {
    const scan = scanValue(text, start);
    if (scan === 'incomplete' && !atEnd) return NEEDS_MORE;
    const isWhole = scan !== 'incomplete' && 'end' in scan;
    if (isWhole) {
      const item: JsonItem = {
        line: this.#line,
        value: undefined,
        raw: text.slice(start, scan.end),
        problem: undefined,
      };
      try {
        item.value = JSON.parse(scan.json);
      } catch {
        item.problem = INVALID.problem;
      }
      const isOneLine = this.#lineEnd(text, start) >= scan.end;
      if (item.problem === undefined || (isOneLine && this.#openLists > 0)) {
        const isWrapperField = this.#isInWrapper && this.#openLists === 0;
        if (!isWrapperField) items.push(item);
        return this.#moveTo(text, start, scan.end);
      }
    }
    if (!atEnd && text.length - start < LOOKAHEAD) return NEEDS_MORE;
    const problem = isWhole || scan === 'incomplete' ? INVALID.problem : scan.problem;
    const opening = text.slice(start, start + LOOKAHEAD);
    const list = LIST_START.exec(opening) ?? (problem === TOO_LONG.problem ? ANY_LIST_START.exec(opening) : null);
    if (!list || this.#openLists > 0) return this.#reject(text, start, problem, items);
    this.#isInWrapper = true;
    this.#openLists = 1;
    return this.#moveTo(text, start, start + list[0].length);
  }

  #reject(text: string, at: number, cause: string, items: JsonItem[]): number {
    const raw = text.slice(at, Math.min(this.#lineEnd(text, at), at + LOOKAHEAD));
    const mayHoldMore = this.#openLists > 0 && !this.#isIndenting;
    const problem = mayHoldMore ? `${cause}, so the rest of the line was skipped` : cause;
    items.push({ line: this.#line, value: undefined, raw, problem });
    this.#skipDeeperThan = this.#indent;
    return at + 1;
  }

  #lineEnd(text: string, at: number): number {
    if (this.#nextNewline < at) {
      const newline = text.indexOf('\n', at);
      this.#nextNewline = newline === -1 ? text.length : newline;
    }
    return this.#nextNewline;
  }

  /** Counts the lines that it passes. */
  #moveTo(text: string, start: number, end: number): number {
    for (let at = this.#lineEnd(text, start); at < end; at = this.#lineEnd(text, at + 1)) this.#line++;
    return end;
  }
}
