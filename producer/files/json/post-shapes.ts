import { isObject, type JsonObject } from '../../networks/json-values.ts';
import { webTweetIn } from '../../networks/x.ts';
import { isAboutSomethingElse, KNOWN_NAMES, meaningOf, namesText, TIME, WRAPPERS } from '../columns/names.ts';

type Role = 'text' | 'blurb' | 'time' | 'other';

const MOST_KEYS = 5000;
const LONGEST_KEY = 60;

/** The same few keys come with every record. */
function remembered<T>(judge: (key: string) => T): (key: string) => T {
  const known = new Map<string, T>();
  return (key) => {
    let result = known.get(key);
    if (result !== undefined) return result;
    result = judge(key);
    if (known.size === MOST_KEYS) known.clear();
    if (key.length <= LONGEST_KEY) known.set(key, result);
    return result;
  };
}

const roleOf = remembered((key): Role => {
  const words = key.length > LONGEST_KEY ? [] : meaningOf(key);
  if (key === 'desc' || key === 'edge_media_to_caption' || (key !== 'status' && namesText(words))) return 'text';
  if (/^(?:title|description)$/.test(words.join(''))) return 'blurb';
  const isTime = words.some((word) => TIME.test(word)) || KNOWN_NAMES.get('time')?.includes(words.join(''));
  return isTime && !isAboutSomethingElse(key) ? 'time' : 'other';
});

/** The quick test, which nearly every record passes. */
export function hasText(object: JsonObject): boolean {
  if (typeof object.text === 'string' || isObject(object.record)) return true;
  return [object.full_text, object.content, object.record, object.tweet].some((value) => typeof value === 'string');
}

/** Scrapers add a few of a post's comments to it, under names such as `latestComments`. */
export function isPreview(key: string): boolean {
  return /(?:^|[._])(?:latest|top|preview)_?(?:child_?)?comments?$/i.test(key);
}

/** Whether a key may hold the answers to its post, as `replies`, `child_comments` and `commentList` do. */
export const holdsAnswers = remembered(
  (key) => /(?:comments?|replies|answers|children)(?:_?(?:list|data|full))?$/i.test(key) && !isPreview(key),
);

/** Some services put the words one level down: `content: {message}`. */
function holdsWords(key: string, value: unknown): boolean {
  if (typeof value === 'string' || key === 'text' || key.endsWith('caption')) return true;
  if (!isObject(value) || !['content', 'message', 'body'].includes(key)) return false;
  return Object.keys(value).some((inner) => roleOf(inner) === 'text' && typeof value[inner] === 'string');
}

/** What an object's keys show: a text with a time, a text without one, or a time with just a title or description. */
export function likenessToPost(object: JsonObject): 'post' | 'text' | 'titled' | undefined {
  if (isObject(object.record) || webTweetIn(object)) return 'post';
  const found = new Set<Role>();
  for (const key in object) {
    const role = roleOf(key);
    if (role === 'time' || (role !== 'other' && holdsWords(key, object[key]))) found.add(role);
  }
  if (found.has('text')) return found.has('time') ? 'post' : 'text';
  if (found.has('blurb') && found.has('time')) return 'titled';
  const inner = WRAPPERS.map((key) => object[key]).filter(isObject);
  return inner.map(likenessToPost).find(Boolean);
}
