export function count(amount: number, noun = 'row'): string {
  return `${amount.toLocaleString('en-US')} ${noun}${amount === 1 ? '' : 's'}`;
}

export function percent(rate: number): string {
  return `${(100 * rate).toFixed(2)}%`;
}

/** The first few of the user's own values, quoted so that control characters cannot reach a terminal. */
export function someOf(values: readonly string[]): string {
  const shown = values.slice(0, 5).map((value) => JSON.stringify(value.slice(0, 40)));
  return shown.join(', ') + (values.length > shown.length ? ` and ${values.length - shown.length} more` : '');
}
