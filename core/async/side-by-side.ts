/** Works on at most `width` items at a time. After a failure it starts no more, and throws without waiting. */
export async function sideBySide<T>(
  items: Iterable<T>,
  width: number,
  work: (item: T) => Promise<unknown>,
): Promise<void> {
  const waiting = [...items].reverse();
  async function lane(): Promise<void> {
    while (waiting.length > 0) await work(waiting.pop() as T);
  }
  await Promise.all(Array.from({ length: width }, lane)).finally(() => {
    waiting.length = 0;
  });
}
