import { IntMap } from '../../core/base/int-map.ts';
import { HASH_SEED, hashStep } from '../../core/text/tokens.ts';
import type { Dataset } from './dataset.ts';
import { IntList } from './int-list.ts';
import { widthOf } from './labels/target.ts';
import { seededRandom, shuffle } from './shuffle.ts';

/** Numbers the different texts. The rare collision of two hashes only keeps two texts on one side. */
function groupTexts(data: Dataset): { groupOf: Int32Array; firstRows: Int32Array } {
  const groups = new IntMap();
  const firstRows = new IntList();
  const groupOf = data.usable.map((row) => {
    const hash = data.wordsOf(row).reduce((mixed, word) => hashStep(mixed ^ (mixed >>> 15), word), HASH_SEED);
    if (groups.get(hash) === 0) {
      firstRows.push(row);
      groups.add(hash, firstRows.length);
    }
    return groups.get(hash) - 1;
  });
  return { groupOf, firstRows: firstRows.view() };
}

/**
 * Deals the usable rows into parts of the given relative sizes, each with its share of every class. Texts that
 * differ only in case, spacing or links stay together, so a model is never tested on a text that it has seen.
 */
export function splitRows(data: Dataset, shares: readonly number[], seed: number): Int32Array[] {
  const { groupOf, firstRows } = groupTexts(data);
  const sizes = new Int32Array(firstRows.length);
  for (const group of groupOf) sizes[group]++;
  const order = firstRows.map((_, group) => group);
  shuffle(order, seededRandom(seed));

  const totals = shares.map(() => 0);
  const byClass = Array.from({ length: widthOf(data.target) }, () => shares.map(() => 0));
  const partOfGroup = new Uint8Array(firstRows.length);
  for (const group of order) {
    const dealt = byClass[data.target.kind === 'number' ? 0 : data.values[firstRows[group]]];
    let part = 0;
    for (let other = 1; other < shares.length; other++) {
      const lead = (dealt[part] + 0.5) / shares[part] - (dealt[other] + 0.5) / shares[other];
      if (lead > 0 || (lead === 0 && totals[other] < totals[part])) part = other;
    }
    partOfGroup[group] = part;
    dealt[part] += sizes[group];
    totals[part] += sizes[group];
  }
  return shares.map((_, part) => data.usable.filter((_, index) => partOfGroup[groupOf[index]] === part));
}
