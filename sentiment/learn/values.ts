const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,2})?$/i;
const GROUPED = /^[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?$/;
const DECIMAL_COMMA = /^[+-]?\d+,\d+$/;

/** A number as files write it (`4.0`, `1,204`, `0,5`), or NaN. */
export function parseNumber(cell: string): number {
  const text = cell.trim();
  if (text.length > 40) return Number.NaN;
  if (DECIMAL.test(text)) return Number(text);
  if (GROUPED.test(text)) return Number(text.replaceAll(',', ''));
  return DECIMAL_COMMA.test(text) ? Number(text.replace(',', '.')) : Number.NaN;
}

/** Equal for spellings of one category, such as `Sports` and `sports `. */
export function categoryKey(cell: string): string {
  return cell.trim().normalize('NFC').toLowerCase();
}
