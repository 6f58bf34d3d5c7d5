import { LIMITS } from '../core/limits.ts';
import { EARLIEST_TIME, LATEST_TIME, type Post, withOptionalFields } from '../core/post.ts';
import { parseJsonLine } from '../core/post-line.ts';

// Any printable character but a quote or backslash; in the second, only ASCII.
const PLAIN = String.raw`[ !#-[\]-\xff]`;
const ASCII = String.raw`[ !#-[\]-~]`;
const HEAD = new RegExp(
  String.raw`\{"id":"(${ASCII}{1,${LIMITS.postIdLength}})","time":(-?[1-9]\d{0,14}),"text":"${ASCII}*`,
  'y',
);
const REST_OF_TEXT = new RegExp(`${PLAIN}*`, 'y');
const HEAD_PUNCTUATION = '{"id":"","time":,"text":"'.length;
const [QUOTE, COMMA, CLOSE] = Buffer.from('",}');

/**
 * Reads the usual line of our own records, with no escape in its id or text, in a third of the time of the
 * general parser. Undefined for any other line. `bytes` must be valid UTF-8, and `latin1` the same as a string.
 */
export function readCanonicalLine(bytes: Buffer, latin1: string, start: number, end: number): Post | undefined {
  HEAD.lastIndex = start;
  const head = HEAD.exec(latin1);
  if (!head || bytes[end - 1] !== CLOSE) return undefined;
  const id = head[1];
  const time = Number(head[2]);
  const textStart = start + HEAD_PUNCTUATION + id.length + head[2].length;
  let textEnd = HEAD.lastIndex;
  const isAscii = bytes[textEnd] === QUOTE;
  if (!isAscii) {
    REST_OF_TEXT.lastIndex = textEnd;
    REST_OF_TEXT.test(latin1);
    textEnd = REST_OF_TEXT.lastIndex;
  }
  if (bytes[textEnd] !== QUOTE || textEnd - textStart > LIMITS.postTextLength) return undefined;
  if (time < EARLIEST_TIME || time > LATEST_TIME) return undefined;

  const post = {
    id,
    time,
    text: isAscii ? latin1.slice(textStart, textEnd) : bytes.toString('utf8', textStart, textEnd),
  };
  if (textEnd + 2 === end) return post;
  if (bytes[textEnd + 1] !== COMMA || bytes[textEnd + 2] !== QUOTE) return undefined;
  const rest = parseJsonLine(`{${bytes.toString('utf8', textEnd + 2, end)}`);
  if (typeof rest !== 'object' || 'id' in rest || 'time' in rest || 'text' in rest) return undefined;
  const whole = withOptionalFields(post, rest as Record<string, unknown>);
  return typeof whole === 'string' ? undefined : whole;
}
