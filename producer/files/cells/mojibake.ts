import { isUtf8 } from 'node:buffer';
import { WINDOWS_1252 } from '../bytes/lenient-utf8.ts';

/** How the bytes 0x80 to 0xbf look in Windows-1252 or Latin-1. */
const TAIL = `[\\x80-\\xbf${WINDOWS_1252}]`;
const SUSPECT = new RegExp(`[Â-ô]${TAIL}`);
const SEQUENCE = new RegExp(`[Â-ß]${TAIL}|[à-ï]${TAIL}{2}|[ð-ô]${TAIL}{3}`, 'g');
/** `CAFÉ”` and `IRMÃ…` happen to be UTF-8 too. No language writes any of these. */
const CERTAIN = new RegExp(
  `[a-z][Â-Å]${TAIL}|[ÂÃ][¡-ª¬-º¼-¿\\x80-\\x9f]|Ã[€‚ƒ„†‡ˆ‰Š‹ŒŽ‘“˜šœžŸ]|[âï]${TAIL}{2}|ð${TAIL}{3}|(?:${SEQUENCE.source}){2}`,
);
/** Five bytes have no character in Windows-1252, so some tools drop them and leave the rest of the sequence. */
const REMNANT = new RegExp(`[âïð]${TAIL}{1,2}[?\\ufffd]?|Ã(?= )`, 'g');

function bytesOf(sequence: string): Buffer {
  const byteOf = (char: string): number => (char > '\xff' ? 0x80 + WINDOWS_1252.indexOf(char) : char.charCodeAt(0));
  return Buffer.from(Array.from(sequence, byteOf));
}

/** Mends UTF-8 that was read as Windows-1252, once or more, if the whole text bears that out. */
export function repairMojibake(text: string): string {
  if (!SUSPECT.test(text) || !CERTAIN.test(text)) return text;
  if (/[^\0-\x7f]/.test(text.replace(SEQUENCE, '').replace(REMNANT, ''))) return text;
  const repaired = text.replace(SEQUENCE, (sequence) => {
    const bytes = bytesOf(sequence);
    // `ï¿½` stands for a character that was already lost.
    return isUtf8(bytes) && sequence !== 'ï¿½' ? bytes.toString() : sequence;
  });
  return repaired === text ? text : repairMojibake(repaired);
}
