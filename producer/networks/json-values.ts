import { LIMITS } from '../../core/base/limits.ts';

export type JsonObject = Record<string, unknown>;

// Outside data can have any shape, so these give an empty value for the wrong type instead of throwing.

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function objectOf(value: unknown): JsonObject {
  return isObject(value) ? value : {};
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function textOf(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

/** Personal archives write counts as strings. */
export function countOf(value: unknown): number | undefined {
  const count = typeof value === 'string' && value !== '' ? Number(value) : value;
  return typeof count === 'number' && Number.isSafeInteger(count) && count >= 0 ? count : undefined;
}

/** The hashtags in a list of strings, or of objects that have them under `key`. */
export function hashtagsOf(list: unknown, key: string): string[] {
  const names = listOf(list).map((item) => textOf(item) ?? textOf(objectOf(item)[key]) ?? '');
  return [...new Set(names)]
    .filter((name) => name !== '' && name.length <= LIMITS.postFieldLength)
    .slice(0, LIMITS.postHashtags);
}
