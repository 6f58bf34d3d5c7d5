import { addProducts, meansOf, type Rows, transpose } from './vectors.ts';

/**
 * Joins groups of rows for as long as two have an average similarity of at least `threshold`, by following chains of
 * nearest neighbours. Time and memory grow with the square of the number of groups, so the caller bounds that.
 */
export function averageLink(rows: Rows, groups: ReadonlyArray<readonly number[]>, threshold: number): number[][] {
  const { length } = groups;
  const means = meansOf(rows, groups);
  const index = transpose(means);
  const matrix = new Float32Array(length * length);
  for (let row = 0; row < length; row++) addProducts(means, row, index, matrix.subarray(row * length));

  const members = groups.map((group) => [...group]);
  const open = Array.from(groups.keys());
  const close = (group: number): unknown => open.splice(open.indexOf(group), 1);
  const joined: number[][] = [];
  const chain: number[] = [];
  while (open.length > 0) {
    if (chain.length === 0) chain.push(open[0]);
    const last = chain[chain.length - 1];
    const row = last * length;
    // On a tie the previous link wins, so a chain cannot run in a circle.
    const previous = chain.length > 1 ? chain[chain.length - 2] : -1;
    let nearest = previous;
    let best = previous < 0 ? threshold : matrix[row + previous];
    for (let at = 0; at < open.length; at++) {
      const other = open[at];
      if (matrix[row + other] > best && other !== last) {
        best = matrix[row + other];
        nearest = other;
      }
    }
    if (nearest < 0) {
      // An average is never above its largest part, so no later join can bring a group nearer to this one.
      joined.push(members[last]);
      close(last);
      chain.pop();
    } else if (nearest === previous) {
      const share = members[last].length / (members[last].length + members[previous].length);
      close(last);
      const kept = previous * length;
      for (let at = 0; at < open.length; at++) {
        const other = open[at];
        const difference = matrix[row + other] - matrix[kept + other];
        if (difference === 0) continue;
        matrix[kept + other] += share * difference;
        matrix[other * length + previous] = matrix[kept + other];
      }
      members[previous] = members[previous].concat(members[last]);
      chain.length -= 2;
    } else {
      chain.push(nearest);
    }
  }
  return joined;
}
