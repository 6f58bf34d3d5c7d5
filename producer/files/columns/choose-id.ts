import { areRounded, plainId } from '../cells/ids.ts';
import { quote, type Warn } from '../table.ts';
import { bestOf, type Column, namedAs } from './column.ts';
import { ANSWER, namesOwn, POST } from './names.ts';
import { shareOf } from './shapes.ts';

const ID = /^(?:id|pk|cid|mid|rpid|commentid|recommendationid)$/;
const PROVEN = 0.98;
/** Leaves room for a row of totals, or for the posts among their comments. */
const LEAST_FILL = 0.7;

/** How well a column tells the texts apart: 1 if no value comes with two of them. */
function proofOf(column: Column, text: Column): number {
  const isDamaged = areRounded(column.values) || column.values.some((value) => plainId(value) === undefined);
  if (isDamaged) return 1;
  const pairs = column.cells.flatMap((cell, row) => (cell === '' ? [] : `${cell} ${text.cells[row]}`));
  return column.distinct / Math.max(1, new Set(pairs).size);
}

/** Such numbers start again in the next file, or in the next thread. */
function onlyCounts(column: Column): boolean {
  return column.shareMatching(/^\d{1,6}(?:_\d+)*$/) === 1;
}

function holdsPhrases(column: Column): boolean {
  // A spreadsheet may have set a number's thousands apart with spaces.
  return column.share('prose', 'list') >= 0.5 && column.shareMatching(/^[\d\s]+$/) < 0.5;
}

function isRising({ values }: Column): boolean {
  return values.every((value, index) => /^\d+$/.test(value) && (index === 0 || +value > +values[index - 1]));
}

function chooseUnnamedId(columns: readonly Column[]): Column | undefined {
  const isLong = (column: Column): boolean =>
    shareOf(column.values, (value) => /^(\d{6,})?$/.test(plainId(value) ?? '')) + column.share('code') >= 0.8;
  const ids = columns.filter(
    (column) => column.fill >= 0.8 && (isLong(column) || (column.index === 0 && isRising(column))),
  );
  return bestOf(ids, (column) => column.uniqueness * 10 + column.meanLength - column.index);
}

/** `kind` is what the rows are, such as `comment`, if the text's column says so. */
export function chooseId(
  columns: readonly Column[],
  text: Column,
  kind: string | undefined,
  warn: Warn,
): Column | undefined {
  const proof = (column: Column): number => proofOf(column, text);
  // An id that keeps coming back with other texts is the author's or a topic's.
  const isUsable = (column: Column): boolean => column.values.length < 20 || proof(column) >= 0.5;
  if (text.name === '') return chooseUnnamedId(columns.filter(isUsable));

  const own = columns.filter((column) => column.fill > 0 && (column.isOwn || (kind && column.words[0] === kind)));
  const named = namedAs('id', own);
  const byName = named.find(isUsable);

  // Under a comment, the id of a post or video is the parent's, even if the sample has one comment for each.
  const isParents = (column: Column): boolean =>
    column.says(POST) &&
    !column.says(ANSWER) &&
    (kind !== undefined || (column.says(/^(?:video|aweme|note|article)$/) && !text.says(/^(?:caption|desc|title)/)));
  const proven = [...named, ...own.filter(({ words }) => namesOwn(ID, words))].filter(
    (column) => column.fill >= LEAST_FILL && proof(column) >= PROVEN && !holdsPhrases(column),
  );
  const lasting = proven
    .filter((column) => !onlyCounts(column) && !isParents(column))
    .sort((a, b) => a.depth - b.depth);
  const answers = lasting.find((column) => column.says(ANSWER) || column.key === 'cid');
  if (!byName) {
    const chosen = answers ?? lasting[0];
    if (!chosen && named.length > 0) {
      warn(
        `Different posts share each value of ${quote(named[0].name)}, so it was not used as the id (see --id-column).`,
      );
    }
    return chosen;
  }
  const mayBeParents = byName.says(POST) && !byName.says(ANSWER);
  if (mayBeParents && answers) return answers;
  if (isParents(byName) && lasting.length > 0) return lasting[0];
  const isSound = proof(byName) === 1 && !onlyCounts(byName);
  const better = lasting.find((column) => onlyCounts(byName) || proof(column) > proof(byName));
  return isSound ? byName : (better ?? byName);
}
