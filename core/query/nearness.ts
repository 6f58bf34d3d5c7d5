import { TokenKind, type Tokens } from '../text/tokens.ts';

/** For each token, how many words come before it. Punctuation and the `s` of `it's` are not words. */
export function wordNumbers({ kinds, count }: Tokens): Int32Array {
  const numbers = new Int32Array(count);
  let number = -1;
  for (let index = 0; index < count; index++) {
    if (kinds[index] !== TokenKind.Punctuation && kinds[index] !== TokenKind.Clitic) number++;
    numbers[index] = number;
  }
  return numbers;
}

/**
 * Whether one of the places `after` starts at most `distance` words after one of the places `before` ends.
 * Places are pairs of first and last token. The work is linear in their number but for the sort.
 */
export function follows(before: number[], after: number[], distance: number, numbers: Int32Array): boolean {
  const ends = Int32Array.from({ length: before.length / 2 }, (_, pair) => numbers[before[2 * pair + 1]]).sort();
  const starts = Int32Array.from({ length: after.length / 2 }, (_, pair) => numbers[after[2 * pair]]).sort();
  let next = 0;
  for (const end of ends) {
    while (next < starts.length && starts[next] <= end) next++;
    if (next < starts.length && starts[next] - end - 1 <= distance) return true;
  }
  return false;
}
