import { FILE_LIMITS } from '../limits.ts';
import type { ChunkParser } from '../parse-chunks.ts';
import { LIST_KEYS } from './records.ts';
import { INVALID, scanValue, TOO_DEEP, TOO_LONG } from './scan-value.ts';

export interface JsonItem {
  line: number;
  value: unknown;
  raw: string;
  problem: string | undefined;
  /** Set for a piece of a wrapper that was too long to parse whole, unless its key shows that it is a record. */
  part?: 'field' | 'item';
}

/** An object that was too long or too broken to parse whole, and is read piece by piece. */
interface Wrapper {
  line: number;
  /** How many lists were open around it. */
  openLists: number;
  /** Of the field that is being read. */
  key: string;
}

const NEEDS_MORE = -1;
/** Enough to tell what starts at a position. */
const LOOKAHEAD = 4096;
/** An archive's `window.YTD.tweets.part0 =`, a comment, a code fence, or the framing of server-sent events. */
const FRAMING = /(?:(?:var|let|const) )?[\w$.]{1,200}\s{0,9}=|data:|(?:\/\/|```|event:|:thump|:\)).{0,1000}/y;
const LIST_START = new RegExp(`^\\{[^[]{0,2000}?(?:\\[[^[]{0,1000}?)?"(?:${LIST_KEYS.join('|')})"\\s*:\\s*\\[`);
const ANY_LIST_START = /:\s{0,9}\[\s{0,999}\{/;
/** An object without a list of objects this near its start is one long record, not a wrapper. */
const LIST_WITHIN = 64 * 1024;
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
  #wrappers: Wrapper[] = [];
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
    if (this.#wrappers.at(-1)?.openLists === this.#openLists && char !== '{' && char !== '"') {
      if (char === '}') this.#wrappers.pop();
      return at + 1;
    }
    if (char === '{' || char === '"') return this.#readValue(text, at, atEnd, items);

    if (!atEnd && text.length - at < LOOKAHEAD) return NEEDS_MORE;
    FRAMING.lastIndex = at;
    if (FRAMING.test(text)) return FRAMING.lastIndex;
    const scalar = this.#openLists > 0 ? /^[\w.+-]+(?=\s*[,\]])/.exec(text.slice(at, at + 100))?.[0] : undefined;
    if (scalar === undefined) return this.#reject(text, at, INVALID.problem, items);
    this.#add(items, { line: this.#line, value: null, raw: scalar, problem: undefined });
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
        this.#add(items, item);
        return this.#moveTo(text, start, scan.end);
      }
    }
    if (!atEnd && text.length - start < LOOKAHEAD) return NEEDS_MORE;
    const problem = isWhole || scan === 'incomplete' ? INVALID.problem : scan.problem;
    const opening = text.slice(start, start + LIST_WITHIN);
    if (problem === TOO_LONG.problem && opening[0] === '{' && ANY_LIST_START.test(opening)) {
      if (this.#wrappers.length === FILE_LIMITS.longWrappers) return this.#reject(text, start, problem, items);
      this.#wrappers.push({ line: this.#line, openLists: this.#openLists, key: '' });
      return start + 1;
    }
    const list = LIST_START.exec(opening.slice(0, LOOKAHEAD));
    if (!list || this.#openLists > 0) return this.#reject(text, start, problem, items);
    this.#wrappers = [{ line: this.#line, openLists: 0, key: LIST_KEYS[0] }];
    this.#openLists = 1;
    return this.#moveTo(text, start, start + list[0].length);
  }

  #add(items: JsonItem[], item: JsonItem): void {
    const wrapper = this.#wrappers.at(-1);
    if (wrapper?.openLists !== this.#openLists) {
      const isRecord = !wrapper || LIST_KEYS.includes(wrapper.key) || item.problem !== undefined;
      items.push(isRecord ? item : { ...item, part: 'item' });
    } else if (typeof item.value === 'string') {
      wrapper.key = item.value;
    } else if (wrapper.key !== 'includes') {
      items.push({ ...item, part: 'field' });
    }
  }

  #reject(text: string, at: number, cause: string, items: JsonItem[]): number {
    const raw = text.slice(at, Math.min(this.#lineEnd(text, at), at + LOOKAHEAD));
    const mayHoldMore = this.#openLists > 0 && !this.#isIndenting;
    const problem = mayHoldMore ? `${cause}, so the rest of the line was skipped` : cause;
    items.push({ line: this.#line, value: undefined, raw, problem });
    this.#skipDeeperThan = this.#indent;
    // The wrappers that began on this line are taken to end on it.
    const first = this.#wrappers.findIndex(({ line }) => line === this.#line);
    if (first !== -1) this.#openLists = this.#wrappers.splice(first)[0].openLists;
    return at + 1;
  }

  #lineEnd(text: string, at: number): number {
    // With a plain `if`, V8 moves the search out of it, and a long line is then searched once for each of its values.
    while (this.#nextNewline < at && this.#nextNewline < text.length) {
      const newline = text.indexOf('\n', Math.max(at, this.#nextNewline));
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
