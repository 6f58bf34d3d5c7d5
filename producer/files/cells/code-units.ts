let bytes = Buffer.alloc(0);
let view = new DataView(bytes.buffer);

/**
 * A text's UTF-16 units, little-endian, until the next call. A cell is a slice of a longer string, and copying it is
 * far quicker than a `charCodeAt` for each unit.
 */
export function codeUnitsOf(text: string): DataView {
  if (text.length * 2 > bytes.length) {
    bytes = Buffer.alloc(text.length * 4);
    view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }
  bytes.write(text, 'utf16le');
  return view;
}
