import { createRequire } from 'node:module';
import { gunzipSync, gzipSync } from 'node:zlib';
import { Decompress } from 'fzstd';
import kafkajs from 'kafkajs';
import lz4 from 'lz4js';
import snappy from 'snappyjs';
import { messageOf } from '../../core/base/errors.ts';

const { CompressionCodecs, CompressionTypes } = kafkajs;
const MAX_UNPACKED_BYTES = 64 * 1024 * 1024;
const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');
const XERIAL_HEADER_BYTES = 16;

/** Carries the reason on the stand-ins for records that could not be unpacked. */
export const UNREADABLE_HEADER = 'tagpulse-unreadable';

/** Collects unpacked pieces, up to the limit. */
class Output {
  readonly pieces: Uint8Array[] = [];
  room = MAX_UNPACKED_BYTES;

  add(piece: Uint8Array): void {
    this.room -= piece.length;
    checkSize(MAX_UNPACKED_BYTES - this.room);
    this.pieces.push(piece);
  }
}

function checkSize(bytes: number): number {
  if (bytes > MAX_UNPACKED_BYTES) throw new Error(`it unpacks to more than ${MAX_UNPACKED_BYTES} bytes`);
  return bytes;
}

/** Java clients frame snappy in blocks; librdkafka does not. */
function unsnappy(packed: Buffer): Buffer {
  if (!packed.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC))
    return snappy.uncompress(packed, MAX_UNPACKED_BYTES);
  const output = new Output();
  for (let at = XERIAL_HEADER_BYTES; at < packed.length; at += 4 + packed.readUInt32BE(at)) {
    output.add(snappy.uncompress(packed.subarray(at + 4, at + 4 + packed.readUInt32BE(at)), output.room));
  }
  return Buffer.concat(output.pieces);
}

function unlz4(packed: Buffer): Buffer {
  // The published types omit this function's result.
  const bound = lz4.decompressBound(packed) as unknown as number;
  return Buffer.from(lz4.decompress(packed, checkSize(bound)));
}

function unzstd(packed: Buffer): Buffer {
  const output = new Output();
  new Decompress((piece) => output.add(piece)).push(packed, true);
  return Buffer.concat(output.pieces);
}

/**
 * kafkajs stops for good at a batch that it cannot unpack, so such a batch becomes empty records that say why.
 * It passes a codec only a view of the batch; the record count is the four bytes before that view.
 */
function standIns(packed: Buffer, reason: string): Buffer {
  const encodeRecord = createRequire(import.meta.url)('kafkajs/src/protocol/recordBatch/record/v0');
  const count = Buffer.from(packed.buffer, packed.byteOffset - 4, 4).readInt32BE();
  const headers = { [UNREADABLE_HEADER]: `the compressed batch cannot be read: ${reason}` };
  return Buffer.concat(
    Array.from({ length: count }, (_, offsetDelta) => encodeRecord({ offsetDelta, headers }).buffer),
  );
}

/** Lets the consumer read every compression that another producer may use. */
export function registerCodecs(): void {
  const unpackers: Array<[number, (packed: Buffer) => Buffer]> = [
    [CompressionTypes.GZIP, (packed) => gunzipSync(packed, { maxOutputLength: MAX_UNPACKED_BYTES })],
    [CompressionTypes.Snappy, unsnappy],
    [CompressionTypes.LZ4, unlz4],
    [CompressionTypes.ZSTD, unzstd],
  ];
  for (const [type, unpack] of unpackers) {
    const codec = {
      // The table is global, so gzip must still work for any other kafkajs producer in this process.
      compress: type === CompressionTypes.GZIP ? ({ buffer }: { buffer: Buffer }) => gzipSync(buffer) : undefined,
      decompress(packed: Buffer): Buffer {
        try {
          return unpack(packed);
        } catch (error) {
          return standIns(packed, messageOf(error));
        }
      },
    };
    Object.assign(CompressionCodecs, { [type]: () => codec });
  }
}
