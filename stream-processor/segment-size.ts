interface Size {
  rows: number;
  bytes: number;
}

/** A segment is full at half of either limit. Small enough that rewriting one is a short job. */
export const SEGMENT_LIMITS: Size = { rows: 131_072, bytes: 24 * 1024 * 1024 };

/** The longest start of the list that fits in one segment, and at least one item. */
export function takeOneSegment<Item>(items: readonly Item[], sizeOf: (item: Item) => Size): Item[] {
  let [rows, bytes] = [0, 0];
  const end = items.findIndex((item, index) => {
    rows += sizeOf(item).rows;
    bytes += sizeOf(item).bytes;
    return index > 0 && (rows > SEGMENT_LIMITS.rows || bytes > SEGMENT_LIMITS.bytes);
  });
  return items.slice(0, end < 0 ? undefined : end);
}
