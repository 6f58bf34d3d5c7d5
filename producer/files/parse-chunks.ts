const MOST_READ_AHEAD = 4 * 1024 * 1024;

export interface ChunkParser<T> {
  /** Adds the items that are complete, and returns how many characters it is done with. */
  parse(text: string, atEnd: boolean, items: T[]): number;
}

/** Gives a parser what it left over together with the next chunk, so that it never has to stop inside an item. */
export async function* parseChunks<T>(chunks: AsyncIterable<string>, parser: ChunkParser<T>): AsyncGenerator<T[]> {
  let pending = '';
  let retryAt = 0;
  for await (const chunk of chunks) {
    pending += chunk;
    if (pending.length < retryAt) continue;
    const items: T[] = [];
    pending = pending.slice(parser.parse(pending, false, items));
    // Trying again only after much more has come keeps a long item from being scanned once per chunk.
    retryAt = pending.length + Math.min(pending.length, MOST_READ_AHEAD);
    yield items;
  }
  const items: T[] = [];
  parser.parse(pending, true, items);
  yield items;
}

export function countNewlines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1)) count++;
  return count;
}
