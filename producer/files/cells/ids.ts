import { shareOf } from '../columns/shapes.ts';

const SCIENTIFIC = /^(\d)(?:[.,](\d+)e\+?|e\+)(\d{1,3})$/i;
/** People protect ids from spreadsheets as '123 or ="123", and rtweet puts an x before them. */
const PROTECTED = /^(?:'|="|"|x(?=\d{15}))(\d+)["']?$/;
/** Most ids that are not digits alone, such as `t3_1ab0x`. No way of writing a number has these letters or marks. */
const NO_NUMBER = /^[\dex]*[a-df-wyz_-][\w-]*$/i;
const GROUPED = /^\d{1,3}(?:[,.\s]\d{3}){2,}$/;

/** A whole number that passed through a float is intact only if it is small, or is one that no float prints. */
function fromFloat(digits: string): string | undefined {
  const number = Number(digits);
  const isPrintedFloat = digits.endsWith('0') || (Number.isFinite(number) && BigInt(number).toString() === digits);
  return Number.isSafeInteger(number) || !isPrintedFloat ? digits : undefined;
}

/** An id without the formatting of a number, or undefined if it has lost digits, like `6.29697E+17`. */
export function plainId(cell: string): string | undefined {
  if (NO_NUMBER.test(cell)) return cell;
  const id = cell.normalize('NFKC').trim();
  const [, first, rest = '', exponent] = SCIENTIFIC.exec(id) ?? [];
  if (first) return rest.length === Number(exponent) ? fromFloat(first + rest) : undefined;
  const withPoint = /^(\d+)[.,]0$/.exec(id);
  if (withPoint) return fromFloat(withPoint[1]);
  if (GROUPED.test(id)) return id.replace(/\D/g, '');
  return PROTECTED.exec(id)?.[1] ?? (isDigits(id) ? id : cell.trim());
}

/** Whether long ids all end in zeros, as they do after being read as numbers and written out in full. */
export function areRounded(ids: readonly string[]): boolean {
  return ids.length >= 2 && shareOf(ids, (id) => /^\d{15,}00$/.test(plainId(id) ?? '')) > 0.8;
}

export function isDigits(text: string): boolean {
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < 0x30 || code > 0x39) return false;
  }
  return text !== '';
}
