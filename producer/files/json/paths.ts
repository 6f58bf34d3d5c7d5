import { isObject, objectOf, textOf } from '../../networks/json-values.ts';

const DEEPEST_COLUMN = 4;

/** Telegram, YouTube and Instagram give a text as a list of pieces. */
function joinPieces(pieces: unknown[], path: readonly string[]): string | undefined {
  if (!/(?:^|\.)(?:text|runs|edge_media_to_caption\.edges)$/.test(path.join('.'))) return undefined;
  return pieces.map((piece) => textOf(piece) ?? textOf(objectOf(objectOf(piece).node ?? piece).text) ?? '').join('');
}

/** Adds the path of each value in a record, under its dotted name. Lists are values. */
export function collectPaths(value: unknown, paths: Map<string, string[]>, limit: number, above: string[] = []): void {
  if (!isObject(value)) return;
  for (const [key, inner] of Object.entries(value)) {
    const path = [...above, key];
    if (isObject(inner) && path.length < DEEPEST_COLUMN) collectPaths(inner, paths, limit, path);
    else if (paths.size < limit && !paths.has(path.join('.'))) paths.set(path.join('.'), path);
  }
}

export function cellAt(record: unknown, path: readonly string[]): string {
  let value = record;
  for (let at = 0; at < path.length; at++) {
    if (!isObject(value) || !Object.hasOwn(value, path[at])) return '';
    value = value[path[at]];
  }
  if (typeof value === 'string') return value;
  if (value === undefined || value === null) return '';
  // Only a number written with an exponent gets here with lost digits, and it should show.
  if (typeof value === 'number')
    return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
  return (Array.isArray(value) ? joinPieces(value, path) : undefined) ?? JSON.stringify(value);
}
