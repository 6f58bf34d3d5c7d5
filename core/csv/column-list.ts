/** The names in `title,body`. One may itself hold commas, so the longest run of parts that is a column is one name. */
export function splitColumnList(list: string, columns: readonly string[]): string[] {
  const parts = list.split(',');
  const nameOf = (length: number): string => parts.slice(0, length).join(',').trim();
  const names: string[] = [];
  while (parts.length > 0) {
    const length = parts.findLastIndex((_, at) => columns.includes(nameOf(at + 1))) + 1 || 1;
    names.push(nameOf(length));
    parts.splice(0, length);
  }
  return names;
}
