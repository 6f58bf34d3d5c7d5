import { isObject, type JsonObject, listOf } from '../../networks/json-values.ts';
import { FILE_LIMITS } from '../limits.ts';
import { fileError } from '../table.ts';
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

export interface JsonRecord {
  value: unknown;
  /** The `includes` of the X API v2 response that it came in. */
  includes?: unknown;
}

const TEXT_KEYS = ['text', 'full_text', 'content', 'record', 'tweet'];

function hasText(object: JsonObject): boolean {
  return TEXT_KEYS.some((key) => typeof object[key] === 'string') || isObject(object.record);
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

function listIn(object: JsonObject): unknown[] | undefined {
  const values = Object.values(object);
  const isList = (value: unknown): value is unknown[] => Array.isArray(value) && isObject(value[0]);
  const named = LIST_KEYS.map((key) => object[key]).find(Array.isArray);
  const isKeyedById =
    values.length > 0 && values.every(isObject) && Object.keys(object).every((key) => /^\d+$/.test(key));
  return (
    named ?? values.filter(isList).find((list) => hasText(list[0] as JsonObject)) ?? (isKeyedById ? values : undefined)
  );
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

/** Takes the records out of a page, a stream message or an archive's wrapping. */
export function recordsIn(value: unknown): JsonRecord[] {
  if (typeof value === 'string') return recordsIn(decodedAgain(value) ?? { text: value });
  if (!isObject(value) || hasText(value)) return [{ value }];
  const { includes } = value;
  const list = dataFrameRows(value) ?? listIn(value);
  if (list && list.length > FILE_LIMITS.jsonPageRecords) {
    throw fileError(`one JSON object holds more than ${FILE_LIMITS.jsonPageRecords} records. Save them as JSON Lines.`);
  }
  const unwrap = (item: unknown): unknown => {
    if (typeof item === 'string') return { text: item };
    if (!isObject(item) || hasText(item)) return item;
    return [item.tweet, item.data, item.post].find((inner) => isObject(inner) && hasText(inner)) ?? item;
  };
  return (list ?? [value]).map((item) => ({ value: unwrap(item), includes }));
}
