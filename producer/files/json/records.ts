import { isObject, type JsonObject, listOf, objectOf } from '../../networks/json-values.ts';
import { webTweetIn } from '../../networks/x.ts';
import { FILE_LIMITS } from '../limits.ts';
import { fileError } from '../table.ts';
import { hasText, holdsAnswers, isPreview, likenessToPost } from './post-shapes.ts';
import { scanValue } from './scan-value.ts';

/** The keys under which APIs and exports put their list of posts. */
export const LIST_KEYS = [
  'data',
  'statuses',
  'tweets',
  'posts',
  'feed',
  'results',
  'items',
  'orderedItems',
  'records',
  'rows',
];

const USUAL_REPLY_KEYS = ['replies', 'comments', 'children'];
const PEOPLE = ['users', 'authors', 'accounts', 'profiles'];

export interface JsonRecord {
  value: unknown;
  /** The `includes` of the X API v2 response that it came in. */
  includes?: unknown;
}

/** pandas writes `{column: {row: value}}` unless told otherwise, and `{columns, data}` when told to split. */
function dataFrameRows(object: JsonObject): JsonObject[] | undefined {
  if (Array.isArray(object.columns) && Array.isArray(object.data)) {
    const names = object.columns.map(String);
    return object.data.map((row) => Object.fromEntries(listOf(row).map((cell, index) => [names[index], cell])));
  }
  const columns = Object.entries(object);
  const rowKeys = isObject(columns[0]?.[1]) ? Object.keys(columns[0][1]) : [];
  const isColumn = (value: unknown): boolean => isObject(value) && Object.keys(value).length === rowKeys.length;
  if (rowKeys.length === 0 || !rowKeys.every((key) => /^\d+$/.test(key))) return undefined;
  if (!columns.every(([, value]) => isColumn(value))) return undefined;
  return rowKeys.map((row) => Object.fromEntries(columns.map(([name, cells]) => [name, (cells as JsonObject)[row]])));
}

/** A text alone does not make a post: hashtags, links and pieces of styled text have one too. */
function isPostInList(item: unknown): boolean {
  if (!isObject(item) || likenessToPost(item) === undefined) return false;
  return !('indices' in item) && !('type' in item && Object.keys(item).length <= 3 && !('id' in item));
}

function isDatedText(item: unknown): boolean {
  return likenessToPost(objectOf(item)) === 'post';
}

/** The items of a list of posts, or of an object that has posts under their ids. */
function asList(value: unknown): unknown[] | undefined {
  if (Array.isArray(value)) return value.some(isPostInList) ? value : undefined;
  if (!isObject(value)) return undefined;
  const items = Object.values(value);
  if (items.length === 0 || !items.every(isObject)) return undefined;
  const keys = Object.keys(value);
  const isKeyedById =
    keys.every((key) => /^\d+$/.test(key)) || (keys.some((key) => /\d/.test(key)) && items.every(isPostInList));
  return isKeyedById ? items : undefined;
}

/** `{media: post}` is that post, whatever the key. */
function withoutWrapper(item: unknown): unknown {
  if (!isObject(item)) return item;
  const inner = Object.values(item);
  const isWrapper = inner.length === 1 && isDatedText(inner[0]) && !likenessToPost(item);
  return isWrapper ? inner[0] : item;
}

/** The posts of all the lists inside a value, however deep. */
function postsBelow(value: unknown): unknown[] {
  if (typeof value !== 'object' || value === null) return [];
  if (isObject(value) && webTweetIn(value)) return [value];
  const list = asList(value) ?? (Array.isArray(value) ? asList(value.map(withoutWrapper)) : undefined);
  if (list) return list.flatMap(postsOfItem);
  const groups = Object.entries(value).map(([key, inner]) => ({ key, posts: postsBelow(inner) }));
  // A profile has a description and a time too, so it is read only where there is nothing else.
  const others = groups.flatMap(({ key, posts }) => (PEOPLE.includes(key) && !posts.some(isDatedText) ? [] : posts));
  return others.length > 0 ? others : groups.flatMap(({ posts }) => posts);
}

function repliesTo(post: JsonObject): unknown[] {
  let replies: unknown[] = [];
  for (const key in post) {
    if (typeof post[key] !== 'object' || !holdsAnswers(key)) continue;
    const found = postsBelow(post[key]);
    // Under a less usual name, a text without a time may as well be an annotation.
    if (USUAL_REPLY_KEYS.includes(key) || found.some(isDatedText)) replies = replies.concat(found);
  }
  return replies;
}

function withReplies(post: JsonObject): unknown[] {
  const replies = repliesTo(isObject(post.data) ? post.data : isObject(post.node) ? post.node : post);
  if (replies.length === 0) return [post];
  // YouTube wraps the first comment of a thread, so its replies are wrapped alike to share its columns.
  const asThread = (reply: unknown): JsonObject => ({ id: objectOf(reply).id, snippet: { topLevelComment: reply } });
  return [post, ...(isObject(objectOf(post.snippet).topLevelComment) ? replies.map(asThread) : replies)];
}

function isMainList([key, value]: [string, unknown]): boolean {
  return key === 'reviews' || (hasText(objectOf(listOf(value)[0])) && !isPreview(key));
}

function postsOfItem(item: unknown): unknown[] {
  if (typeof item === 'string') return [{ text: item }];
  if (!isObject(item)) return [item];
  if (hasText(item)) return withReplies(item);
  const wrapped = [item.tweet, item.data, item.post].find((inner) => isObject(inner) && hasText(inner));
  if (wrapped) return withReplies(wrapped as JsonObject);
  const likeness = likenessToPost(item);
  if (likeness === 'post') return withReplies(item);
  // A video or a product has a title and a time too, and is still only what its list of posts is about.
  const below = postsBelow(likeness === 'titled' ? Object.fromEntries(Object.entries(item).filter(isMainList)) : item);
  // A response may have a `message` of its own, but no time, id or title to go with it.
  const isResponse = !('id' in item || 'title' in item) && below.some(isDatedText);
  return below.length > 0 && (likeness !== 'text' || isResponse) ? below : withReplies(item);
}

function postsOfPage(page: JsonObject): unknown[] {
  const named = LIST_KEYS.map((key) => page[key]).find(Array.isArray);
  const list = dataFrameRows(page) ?? named;
  if (!list) return postsOfItem(page);
  const beside = list === named ? repliesTo(page) : [];
  return [...list.flatMap(postsOfItem), ...beside];
}

/** The posts in a piece of a long wrapper, which also has pieces about its video, its chat or itself. */
export function recordsInPart(value: unknown, part: 'field' | 'item'): JsonRecord[] {
  if (part === 'field')
    return postsBelow(value)
      .filter(isDatedText)
      .map((post) => ({ value: post }));
  if (!isObject(value)) return [];
  // A video's chapter has a title and a time too, but little else.
  const isPost = (post: JsonObject): boolean =>
    isPostInList(post) && (likenessToPost(post) !== 'titled' || Object.keys(post).length > 3 || 'id' in post);
  return recordsIn(value).filter((record) => isPost(objectOf(record.value)));
}

/** A script that calls `json.dumps` on a message that is already JSON writes each record as a string. */
function decodedAgain(text: string): unknown {
  const scan = text.startsWith('{"') ? scanValue(text, 0) : 'incomplete';
  try {
    return scan !== 'incomplete' && 'json' in scan ? JSON.parse(scan.json) : undefined;
  } catch {
    return undefined;
  }
}

/** Takes the records out of a page, a thread, a stream message or an archive's wrapping. */
export function recordsIn(value: unknown): JsonRecord[] {
  if (typeof value === 'string') return recordsIn(decodedAgain(value) ?? { text: value });
  if (!isObject(value)) return [{ value }];
  const isPost = hasText(value);
  const posts = isPost ? withReplies(value) : postsOfPage(value);
  if (posts.length > FILE_LIMITS.jsonPageRecords) {
    throw fileError(`one JSON object holds more than ${FILE_LIMITS.jsonPageRecords} records. Save them as JSON Lines.`);
  }
  const includes = isPost ? undefined : value.includes;
  return posts.map((post) => ({ value: post, includes }));
}
