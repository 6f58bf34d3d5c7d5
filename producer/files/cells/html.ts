import { shareOf } from '../columns/shapes.ts';
import { decodeEntities } from './text.ts';

/** What services write, as opposed to the `<b>` or `<script>` that a person may type. */
const MARKUP = /<br ?\/?>|<\/?p>|<(?:a|p|div|span) [^<>]*(?:href|class)=|<div>|^&lt;(?:!-- SC_OFF|div|p&gt;)/i;
const TAG = /<\/?[a-z][a-z\d]*(?:\s[^<>]*)?\/?>|<!--[^<>]*-->/gi;

/** Tells which of a column's cells are HTML, going by its sample. A service would have escaped a `<3`. */
export function htmlTest(sample: readonly string[]): (cell: string) => boolean {
  const marked = shareOf(sample, (value) => MARKUP.test(value));
  const typed = shareOf(sample, (value) => value.replace(TAG, '').includes('<'));
  if (marked >= 0.01 && marked > typed) return () => true;
  // Short comments seldom need a tag, so the first may come late.
  const isEscaped = typed === 0 && (marked > 0 || sample.some((value) => value.includes('&#39;')));
  return (cell) => isEscaped && cell.includes('<') && MARKUP.test(cell);
}

/** For the small, sanitised part of HTML that services send. */
export function htmlToText(html: string): string {
  // Reddit escapes its HTML once more.
  const text = (html.startsWith('&lt;') && MARKUP.test(html) && !html.includes('<') ? decodeEntities(html) : html)
    .replace(/<\/(?:p|blockquote|pre|h\d|div)>\s*(?:<p>)?|<p>/gi, '\n\n')
    .replace(/<br\b[^<>]*>|<\/li>/gi, '\n')
    .replace(TAG, (tag) => /^<img\s(?:[^<>]*\s)?alt=["']?([^"'\s>]{1,20})["'\s>]/.exec(tag)?.[1] ?? '');
  return decodeEntities(text).trim();
}
