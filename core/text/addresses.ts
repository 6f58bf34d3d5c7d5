import topLevelDomains from 'tlds' with { type: 'json' };

const TOP_LEVEL_DOMAINS = new Set(topLevelDomains);
const MARKED_LINK = /https?:\/\/\S+|www\.\w\S*/iy;
/** A host keeps to one script, so that it does not swallow the words of another that are written onto it. */
const HOST = /(?:[a-z\d\u00df-\u00f6\u00f8-\u017f-]{1,63}\.){1,5}[a-z]{2,24}|(?:[а-я\d-]{1,63}\.){1,5}[а-я]{2,24}/iy;
const PATH = /(?::\d{2,5})?(?:\/\S|\?\w{1,32}=)\S*/y;
const BLUESKY_HANDLE = /[a-z\d-]{1,63}\.bsky\.social\b/iy;

/** Where a sticky pattern's match from `start` ends, or 0 without one. */
function endOf(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : 0;
}

function lastLabel(text: string, end: number): string {
  return text.slice(text.lastIndexOf('.', end - 1) + 1, end);
}

function endsInDomain(text: string, end: number): boolean {
  return TOP_LEVEL_DOMAINS.has(lastLabel(text, end).toLowerCase());
}

/** The end of the link at `start`, or 0. A bare host needs a path: `so` and `love` are domains, but `late.so` is prose. */
export function endOfLink(text: string, start: number): number {
  const markedEnd = endOf(MARKED_LINK, text, start);
  if (markedEnd > 0) return markedEnd;
  const hostEnd = endOf(HOST, text, start);
  const hasPath = hostEnd > 0 && (text[hostEnd] === '/' || text[hostEnd] === '?' || text[hostEnd] === ':');
  return hasPath && endsInDomain(text, hostEnd) ? endOf(PATH, text, hostEnd) : 0;
}

/** The end of a handle at `start` that is plain to see without its `@`, or 0. */
export function endOfBareHandle(text: string, start: number): number {
  return endOf(BLUESKY_HANDLE, text, start);
}

const WITH_SERVER = /(?:[.-]\w{1,63}){0,8}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,5}/y;
const WITH_HYPHENS = /[\w-]{0,63}(?:\.[a-z\d][a-z\d-]{0,62}){0,4}\.[a-z]{2,24}\b/iy;
/** The lookahead leaves `@kim.été` whole words, and the lookbehind leaves a price or time such as `@5.30` alone. */
const WITH_DOTS = /(?!(?<=[@＠]\d{1,9})\.\d)(?:\.\w{1,63}(?![\w\p{sc=Latin}])){1,8}/uy;
const CAPITALISED = /^[A-Z][a-z]*$/;
const COMMON_DOMAIN = /^(?:com|org|net|app|social)$/i;
/** Words that open a sentence far more often than they end a handle. */
const OPENERS = new Set(
  `i im ive you your we they he she the this that there my our so but and if not no yes why what when where who how
  can could will would do does did dont was are have has please pls thanks thank thx just still now never`.split(/\s+/),
);

/** Whether the last label is the next sentence, written without a space, as in `@united.Worst flight ever`. */
function opensSentence(name: string, label: string): boolean {
  if (OPENERS.has(label.toLowerCase())) return true;
  return CAPITALISED.test(label) && !CAPITALISED.test(name) && !COMMON_DOMAIN.test(label);
}

/** The end of the handle whose first word is given: `kim.lee_99`, `my-name.bsky.social` or `ola@mastodon.example`. */
export function endOfHandle(text: string, start: number, nameEnd: number): number {
  let end = endOf(WITH_SERVER, text, nameEnd);
  if (end === 0) {
    // Only in a domain is a hyphen surely no dash.
    const domainEnd = endOf(WITH_HYPHENS, text, nameEnd);
    end = Math.max(domainEnd > 0 && endsInDomain(text, domainEnd) ? domainEnd : 0, endOf(WITH_DOTS, text, nameEnd));
  }
  if (end === 0) return nameEnd;
  const label = lastLabel(text, end);
  if (!opensSentence(text.slice(start, nameEnd), label)) return end;
  end -= label.length + 1;
  return text.slice(nameEnd, end).includes('.') ? end : nameEnd;
}
