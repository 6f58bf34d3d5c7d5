import { type Post, type PostDefaults, toPost } from './post.ts';

// A string is matched whole, so that only a real "id" key can be taken for one.
const STRING_OR_NUMERIC_ID = /("id"\s*:\s*)(\d{16,})(?=\s*[,}])|"(?:[^"\\]|\\.)*"/g;
const MAX_LINE_LENGTH = 1024 * 1024;

/** Reads one JSON line from outside. Returns the post, the reason why it is none, or undefined for a blank line. */
export function parsePostLine(line: string, defaults: PostDefaults): Post | string | undefined {
  if (line.length > MAX_LINE_LENGTH) return `the line is longer than ${MAX_LINE_LENGTH} characters`;
  const json = line.trim();
  if (json === '') return undefined;
  try {
    let value = JSON.parse(json);
    if (typeof value?.id === 'number' && !Number.isSafeInteger(value.id)) {
      // Parsing has rounded the id, so read it again as a string.
      value = JSON.parse(json.replace(STRING_OR_NUMERIC_ID, (text, key, digits) => (key ? `${key}"${digits}"` : text)));
    }
    return toPost(value, defaults);
  } catch {
    return 'the line is not valid JSON';
  }
}
