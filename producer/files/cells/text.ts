import { decodeHTMLStrict } from 'entities/decode';

const PYTHON_BYTES = /^b(['"])(.*)\1$/s;
const BYTE_ESCAPE = /\\(?:x([\da-f]{2})|([nrt\\'"]))/g;
const CODE_ESCAPE = /\\u([\da-fA-F]{4})|\\U(000[\da-fA-F]{5})|<U\+((?:000[\dA-F])?[\dA-F]{4})>/g;
const LETTER_ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

/** Only entities that end in a semicolon, so that `?a=1&copy=2` in a link stays as it is. */
export function decodeEntities(text: string): string {
  return text.includes('&') ? decodeHTMLStrict(text) : text;
}

/** `b'caf\xc3\xa9'`, which Python scripts write when they encode a text before the CSV writer sees it. */
function decodePythonBytes(text: string): string {
  const inner = PYTHON_BYTES.exec(text)?.[2];
  if (inner === undefined || /[^ -~]/.test(inner)) return text;
  const bytes = inner.replace(BYTE_ESCAPE, (_, hex: string | undefined, letter: string) =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (LETTER_ESCAPES[letter] ?? letter),
  );
  return Buffer.from(bytes, 'latin1').toString();
}

/** Undoes the escapes of Java, Python and R. */
export function decodeEscapes(cell: string): string {
  const text = cell.charCodeAt(0) === 0x62 ? decodePythonBytes(cell) : cell;
  if (!text.includes('\\') && !text.includes('<U+')) return text;
  return text.replace(CODE_ESCAPE, (_, short, long, fromR) =>
    String.fromCodePoint(Number.parseInt(short ?? long ?? fromR, 16)),
  );
}

export function decodeText(cell: string): string {
  return decodeEntities(decodeEscapes(cell));
}
