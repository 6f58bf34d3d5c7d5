// A string is matched whole, so that only a real "id" key can be taken for one.
const STRING_OR_NUMERIC_ID = /("id"\s*:\s*)(\d{16,})(?=\s*[,}])|"[^"\\]*(?:\\.[^"\\]*)*"/g;
const MAX_LINE_LENGTH = 1024 * 1024;

/** Reads one post's JSON. Returns the object, the reason why there is none, or undefined for a blank line. */
export function parseJsonLine(line: string): object | string | undefined {
  if (line.length > MAX_LINE_LENGTH) return `the line is longer than ${MAX_LINE_LENGTH} characters`;
  const json = line.trim();
  if (json === '') return undefined;
  try {
    const value = JSON.parse(json);
    if (typeof value !== 'object' || value === null) return 'a post must be a JSON object';
    if (typeof value.id !== 'number' || Number.isSafeInteger(value.id)) return value;
    // Parsing has rounded the id, so it is read again as a string.
    return JSON.parse(json.replace(STRING_OR_NUMERIC_ID, (text, key, digits) => (key ? `${key}"${digits}"` : text)));
  } catch {
    return 'the line is not valid JSON';
  }
}
