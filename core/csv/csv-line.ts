/** `digits` is a number that only text can hold exactly. */
export type CsvCell = string | number | bigint | { digits: string } | boolean | null | undefined;

const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;
// Semicolons and tabs are quoted too, because some spreadsheets split on them and would start a cell there.
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;

function csvCell(cell: CsvCell): string {
  if (typeof cell === 'object' && cell !== null) return cell.digits;
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = FORMULA.test(cell) ? `'${cell}` : cell;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/**
 * One CSV record with its line ending. Text that a spreadsheet would run as a formula gets a leading apostrophe,
 * so pass numbers as numbers: they are written as they are.
 */
export function csvLine(cells: readonly CsvCell[]): string {
  // Readers skip a blank line, which would lose the record.
  return `${cells.map(csvCell).join(',') || '""'}\n`;
}
