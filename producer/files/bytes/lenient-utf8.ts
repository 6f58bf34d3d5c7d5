import { isAscii, isUtf8, transcode } from 'node:buffer';

/** Windows-1252 differs from Latin-1 only in the bytes 0x80 to 0x9f. */
export const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function sequenceLength(lead: number): number {
  if (lead >= 0xf0) return 4;
  return lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 1;
}

/** Where a character starts whose last bytes are still to come, or else the length. */
function completeLength(bytes: Buffer): number {
  for (let at = bytes.length - 1; at >= Math.max(0, bytes.length - 3); at--) {
    if (bytes[at] >= 0xc0) return at + sequenceLength(bytes[at]) > bytes.length ? at : bytes.length;
  }
  return bytes.length;
}

/** UTF-8 in which every byte that is not UTF-8 is Windows-1252, which reads both and any mixture of them. */
export class LenientUtf8Decoder {
  strayBytes = 0;
  #held: Buffer = Buffer.alloc(0);

  write(chunk: Buffer): string {
    const bytes = this.#held.length > 0 ? Buffer.concat([this.#held, chunk]) : chunk;
    const length = completeLength(bytes);
    this.#held = bytes.subarray(length);
    return this.#decode(bytes.subarray(0, length));
  }

  end(): string {
    return this.#decode(this.#held);
  }

  #decode(bytes: Buffer): string {
    if (isAscii(bytes)) return bytes.toString('latin1');
    // Twice as fast as decoding UTF-8 directly.
    if (isUtf8(bytes)) return transcode(bytes, 'utf8', 'utf16le').toString('utf16le');
    let text = '';
    let start = 0;
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte < 0x80) continue;
      const length = sequenceLength(byte);
      if (length > 1 && (bytes[at + 1] & 0xc0) === 0x80 && isUtf8(bytes.subarray(at, at + length))) {
        at += length - 1;
        continue;
      }
      text += bytes.toString('utf8', start, at) + (WINDOWS_1252[byte - 0x80] ?? String.fromCharCode(byte));
      start = at + 1;
      this.strayBytes++;
    }
    return text + bytes.toString('utf8', start);
  }
}
