import { shareOf } from '../columns/shapes.ts';

const COMMENT_LINES = /(?: ?(?:\/\/|```|event:|:\)).*\n){0,20}/;
const ASSIGNMENT_OR_FRAME = /(?:(?:var |let |const )?[\w$.]+ ?=|data:|\W(?=\{))?/;
const OBJECT = /(?:\[\s?)*\{\s?["}]/;
const OTHER_LIST = /\[\s?(?:\[|\]\s?$|"(?:[^"\\\n]|\\.)*"\s?[,\]])/;
const ENCODED_TWICE = /"\{\\"/;
const START = new RegExp(
  `^\\s?${COMMENT_LINES.source}${ASSIGNMENT_OR_FRAME.source}\\s?(?:${OBJECT.source}|${OTHER_LIST.source}|${ENCODED_TWICE.source})`,
);

export function looksLikeJson(head: string): boolean {
  const start = head.slice(0, 10_000).replace(/\s+/g, (blanks) => (blanks.includes('\n') ? '\n' : ' '));
  if (START.test(start)) return true;
  // A capture of a stream may begin in the middle of a line.
  const [, ...later] = head.split('\n', 6).map((line) => line.trim());
  return shareOf(later.filter(Boolean), (line) => line.startsWith('{"') && line.endsWith('}')) > 0.7;
}
