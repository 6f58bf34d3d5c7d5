import { shareOf } from '../columns/shapes.ts';
import { decodeEntities } from './text.ts';

/** What services write, as opposed to the `<b>` or `<script>` that a person may type. */
const MARKUP = /<br ?\/?>|<\/?p>|<(?:a|p|div|span) [^<>]*(?:href|class)=|<div>|^&lt;(?:!-- SC_OFF|div|p&gt;)/i;
const TAG = /<\/?[a-z][a-z\d]*(?:\s[^<>]*)?\/?>|<!--[^<>]*-->/gi;

/** Whether a column's values are HTML, going by the whole sample. A service would have escaped a `<3`. */
export function holdsHtml(values: readonly string[]): boolean {
  const marked = shareOf(values, (value) => MARKUP.test(value));
  return marked >= 0.01 && marked > shareOf(values, (value) => value.replace(TAG, '').includes('<'));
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
