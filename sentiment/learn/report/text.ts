import type { Comparison, Evaluation } from '../../../core/wire/models.ts';
import {
  candidateName,
  classTable,
  comparisonTable,
  confusionTable,
  errorTable,
  headlines,
  scoredLine,
  type Table,
} from './tables.ts';

function layOut(table: Table): string {
  // Labels come from the user's file, and must not steer the terminal.
  const cells = table.map((row) => row.map((cell) => cell.replace(/\p{Cc}/gu, ' ').slice(0, 40)));
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  return cells
    .map((row) => row.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))))
    .map((row) => row.join('  '))
    .join('\n');
}

function evaluationBlocks(result: Evaluation): string[] {
  const about = [scoredLine(result), ...result.notes].join('\n');
  if (result.kind === 'regression') return [about, layOut(errorTable(result))];
  const confusion = `Confusion matrix\n${layOut(confusionTable(result))}`;
  return [about, layOut(headlines(result)), layOut(classTable(result)), confusion];
}

export function textReport(result: Evaluation | Comparison): string {
  if (result.kind !== 'comparison') return `${evaluationBlocks(result).join('\n\n')}\n`;
  const [best] = result.results;
  const table = `${result.folds}-fold cross-validation\n${layOut(comparisonTable(result))}`;
  const heading = `${result.results.length > 1 ? 'Best: ' : 'All folds: '}${candidateName(best)}`;
  return `${table}\n\n${heading}\n${textReport(best.evaluation)}`;
}
