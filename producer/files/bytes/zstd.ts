import { setImmediate } from 'node:timers/promises';
import { Decompress } from 'fzstd';
import { messageOf, TagpulseError } from '../../../core/base/errors.ts';
import type { Input } from '../input.ts';
import { FILE_LIMITS } from '../limits.ts';
import { fileError } from '../table.ts';
import { checkUnpackedSize, derivedInput } from './unpack.ts';

// fzstd trusts a frame's header with memory, and unpacks all that it is given at once. So the frames are taken apart
// here (RFC 8878), and it gets a header within our limit, and then one block at a time.

const MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
const LONGEST_BLOCK = 128 * 1024;
const RUN_BLOCK = 1;

class ByteReader {
  taken = 0;
  readonly #chunks: AsyncIterator<Buffer>;
  #held: Buffer = Buffer.alloc(0);

  constructor(chunks: AsyncIterator<Buffer>) {
    this.#chunks = chunks;
  }

  async has(length: number): Promise<boolean> {
    while (this.#held.length < length) {
      const { done, value } = await this.#chunks.next();
      if (done) return false;
      this.#held = Buffer.concat([this.#held, value]);
    }
    return true;
  }

  async take(length: number): Promise<Buffer> {
    if (!(await this.has(length))) throw new Error('it ends too early');
    const bytes = this.#held.subarray(0, length);
    this.#held = this.#held.subarray(length);
    this.taken += length;
    return bytes;
  }
}

async function readFrameHeader(reader: ByteReader): Promise<{ window: number; hasChecksum: boolean }> {
  const [flags] = await reader.take(1);
  if (flags & 3) throw new Error('it needs a dictionary');
  const isOneSegment = (flags & 0x20) !== 0;
  const [descriptor] = isOneSegment ? [0] : await reader.take(1);
  const sizeBytes = await reader.take(flags >> 6 === 0 ? Number(isOneSegment) : 1 << (flags >> 6));
  const size = sizeBytes.reduceRight((sum, byte) => sum * 256 + byte, 0) + (sizeBytes.length === 2 ? 256 : 0);
  const window = isOneSegment ? size : 2 ** (10 + (descriptor >> 3)) * (1 + (descriptor & 7) / 8);
  return { window: sizeBytes.length > 0 ? Math.min(window, size) : window, hasChecksum: (flags & 4) !== 0 };
}

async function* unpackFrame(reader: ByteReader): AsyncGenerator<Buffer> {
  const { window, hasChecksum } = await readFrameHeader(reader);
  // Reddit's dumps all ask for 2 GB, however small they are. A frame cannot refer further back than its own start.
  const kept = Math.min(Math.max(window, LONGEST_BLOCK), FILE_LIMITS.zstdWindowBytes);
  const blocks: Buffer[] = [];
  const decompress = new Decompress((block) => blocks.push(Buffer.from(block)));
  const header = Buffer.from([0, 0, 0, 0, 0, (Math.ceil(Math.log2(kept)) - 10) << 3]);
  header.writeUInt32LE(MAGIC);
  decompress.push(header);

  let size = 0;
  for (let isLast = false; !isLast; ) {
    const start = await reader.take(3);
    const fields = start.readUIntLE(0, 3);
    if (fields >> 3 > LONGEST_BLOCK) throw new Error('a block is too long');
    isLast = (fields & 1) === 1;
    const content = await reader.take(((fields >> 1) & 3) === RUN_BLOCK ? 1 : fields >> 3);
    decompress.push(Buffer.concat([start, content]), isLast);
    for (const block of blocks.splice(0)) {
      size += block.length;
      // An offset is stored plus 3, so a window of just the limit is too long as well.
      if (window >= FILE_LIMITS.zstdWindowBytes && size > kept) {
        throw fileError(
          `its zstd data may refer further back than the limit of ${kept} bytes. Unpack it first, or pipe it in from "zstd -dc --long=31".`,
        );
      }
      yield block;
    }
    // One read from the disk can hold seconds of work.
    await setImmediate();
  }
  if (hasChecksum) await reader.take(4);
}

async function* unpackFrames(reader: ByteReader): AsyncGenerator<Buffer> {
  while (await reader.has(1)) {
    const magic = (await reader.take(4)).readUInt32LE();
    if (magic === MAGIC) {
      yield* unpackFrame(reader);
    } else if (magic >>> 4 === SKIPPABLE_MAGIC) {
      for (let left = (await reader.take(4)).readUInt32LE(); left > 0; left -= LONGEST_BLOCK) {
        await reader.take(Math.min(left, LONGEST_BLOCK));
      }
    } else {
      throw new Error('other data follows it');
    }
  }
}

export function unpackedZstd(source: Input, limit: number | undefined): Input {
  return derivedInput(source, async function* (isLastPass) {
    const chunks = source.bytes(isLastPass)[Symbol.asyncIterator]();
    const reader = new ByteReader(chunks);
    let size = 0;
    try {
      for await (const block of unpackFrames(reader)) {
        size += block.length;
        checkUnpackedSize(size, reader.taken, limit);
        yield block;
      }
    } catch (error) {
      if (error instanceof TagpulseError) throw error;
      throw fileError(`its zstd data is damaged or cut off (${messageOf(error)})`, error);
    } finally {
      await chunks.return?.();
    }
  });
}
