import { endianness } from 'node:os';

/** One array of a fixed size, since loops over it then compile to far less. */
export const UNITS = new Uint16Array(2 ** 12);

const BYTES = Buffer.from(UNITS.buffer);
const IS_BIG_ENDIAN = endianness() === 'BE';

/**
 * Copies as many of a text's UTF-16 units as fit into `UNITS`, and gives their number. A cell is a slice of a longer
 * string, for which this is far quicker than a `charCodeAt` for each unit.
 */
export function loadUnits(text: string, from: number): number {
  const length = BYTES.write(from === 0 ? text : text.slice(from, from + UNITS.length), 'utf16le');
  if (IS_BIG_ENDIAN) BYTES.subarray(0, length).swap16();
  return length >> 1;
}
