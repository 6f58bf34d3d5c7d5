import type { Span } from '../text/tokens.ts';

/** Each span of a folded text costs a dozen foldings to find again, and a thing named this often is known enough. */
const MOST_UNFOLDED = 8;

/** In order, with those that overlap made one. */
export function joinSpans(spans: Span[]): Span[] {
  const joined: Span[] = [];
  for (const span of spans.sort((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (last && span.start < last.end) last.end = Math.max(last.end, span.end);
    else joined.push(span);
  }
  return joined;
}

/** Turns spans of `fold(text)` into spans of `text`. */
export function unfoldSpans(spans: Span[], text: string, fold: (text: string) => string): Span[] {
  if (spans.length === 0) return spans;
  const boundaries = [0];
  for (const char of text) boundaries.push(boundaries[boundaries.length - 1] + char.length);
  /** The first character at which the folded text has grown to this length. */
  const reaching = (length: number): number => {
    let [low, high] = [0, boundaries.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (fold(text.slice(0, boundaries[middle])).length >= length) high = middle;
      else low = middle + 1;
    }
    return low;
  };
  return spans
    .slice(0, MOST_UNFOLDED)
    .map(({ start, end }) => ({ start: boundaries[reaching(start + 1) - 1], end: boundaries[reaching(end)] }));
}
