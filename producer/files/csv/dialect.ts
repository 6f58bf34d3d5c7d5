export interface Dialect {
  /** One character. A line feed means that a line is one cell. */
  separator: string;
  /** False if quotes are ordinary characters. */
  hasQuoting: boolean;
  /** The writer quoted nothing, so a quote that does not enclose a whole cell is part of the text. */
  hasStrayQuotes?: boolean;
  /** A space follows each separator. */
  isPadded: boolean;
  /** The usual number of cells, or 0 while that is unknown. */
  width: number;
}

export const NO_SEPARATOR = '\n';
export const LINES: Dialect = { separator: NO_SEPARATOR, hasQuoting: true, isPadded: false, width: 1 };

/** With these, a quote that opens no proper field is part of the text. With commas it is damage. */
export function toleratesQuotes({ separator }: Dialect): boolean {
  return separator === '\t' || separator === NO_SEPARATOR;
}

const WELL_QUOTED = /^"[^"]*(?:""[^"]*)*"$/;

export function isWellQuoted(piece: string): boolean {
  return piece.length < 100_000 && WELL_QUOTED.test(piece);
}
