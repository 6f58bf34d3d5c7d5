import { isObject, type JsonObject } from '../../networks/json-values.ts';
import { webTweetIn } from '../../networks/x.ts';
import { isAboutSomethingElse, KNOWN_NAMES, meaningOf, namesText, TIME, WRAPPERS } from '../columns/names.ts';

type Role = 'text' | 'blurb' | 'time' | 'other';

const MOST_KEYS = 5000;
const roles = new Map<string, Role>();

function roleOf(key: string): Role {
  let role = roles.get(key);
  if (role) return role;
  const words = key.length > 60 ? [] : meaningOf(key);
  const isTime = words.some((word) => TIME.test(word)) || KNOWN_NAMES.get('time')?.includes(words.join(''));
  if (key === 'desc' || key === 'edge_media_to_caption' || (key !== 'status' && namesText(words))) role = 'text';
  else if (/^(?:title|description)$/.test(words.join(''))) role = 'blurb';
  else role = isTime && !isAboutSomethingElse(key) ? 'time' : 'other';
  if (roles.size === MOST_KEYS) roles.clear();
  if (key.length <= 60) roles.set(key, role);
  return role;
}

/** The quick test, which nearly every record passes. */
export function hasText(object: JsonObject): boolean {
  if (typeof object.text === 'string' || isObject(object.record)) return true;
  return [object.full_text, object.content, object.record, object.tweet].some((value) => typeof value === 'string');
}

/** Scrapers add a few of a post's comments to it, under names such as `latestComments`. */
export function isPreview(key: string): boolean {
  return /(?:^|\.)(?:latest|top|preview)_?comments$/i.test(key);
}

/** What an object's keys show: a text with a time, a text without one, or a time with just a title or description. */
export function likenessToPost(object: JsonObject): 'post' | 'text' | 'titled' | undefined {
  if (isObject(object.record) || webTweetIn(object)) return 'post';
  const found = new Set<Role>();
  for (const key in object) {
    const value = object[key];
    const isWords = typeof value === 'string' || key === 'text' || key.endsWith('caption');
    const role = roleOf(key);
    if (role === 'time' || isWords) found.add(role);
  }
  if (found.has('text')) return found.has('time') ? 'post' : 'text';
  if (found.has('blurb') && found.has('time')) return 'titled';
  const inner = WRAPPERS.map((key) => object[key]).filter(isObject);
  return inner.map(likenessToPost).find(Boolean);
}
