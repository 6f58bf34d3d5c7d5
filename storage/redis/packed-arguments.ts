export type Argument = string | number | Buffer;

const [ARRAY_32, STRING_32, SHORT_STRING] = [0xdd, 0xdb, 0xa0];
const HEADER_BYTES = 5;
const SHORT_LENGTH = 31;

/**
 * A MessagePack array of strings, which a script unpacks in one call. A commit may have 300,000 arguments, and sending
 * those one by one costs the client more than counting its posts did.
 */
export function packArguments(args: readonly Argument[]): Buffer {
  let bytes = Buffer.allocUnsafe(256 + 64 * args.length);
  bytes[0] = ARRAY_32;
  let end = bytes.writeUInt32BE(args.length, 1);
  for (const arg of args) {
    const value = typeof arg === 'number' ? `${arg}` : arg;
    const room = end + HEADER_BYTES + (typeof value === 'string' ? 3 : 1) * value.length;
    if (room > bytes.length) bytes = Buffer.concat([bytes.subarray(0, end)], 2 * room);
    if (typeof value === 'string' && writeShort(value, bytes, end)) {
      end += 1 + value.length;
      continue;
    }
    const start = end + HEADER_BYTES;
    const length = typeof value === 'string' ? bytes.write(value, start) : value.copy(bytes, start);
    bytes[end] = STRING_32;
    end = bytes.writeUInt32BE(length, end + 1) + length;
  }
  return bytes.subarray(0, end);
}

/** False unless the text is short and ASCII, for which a loop beats the call into Node. */
function writeShort(text: string, bytes: Buffer, start: number): boolean {
  if (text.length > SHORT_LENGTH) return false;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 0x7f) return false;
    bytes[start + 1 + at] = code;
  }
  bytes[start] = SHORT_STRING | text.length;
  return true;
}
