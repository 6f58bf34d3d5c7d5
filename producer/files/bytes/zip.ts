import type { FileHandle } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import yauzl, { type Entry, type Options, type ZipFile } from 'yauzl';
import { messageOf, TagpulseError } from '../../../core/base/errors.ts';
import type { Input } from '../input.ts';
import { FILE_LIMITS } from '../limits.ts';
import { fileError, quote } from '../table.ts';
import { readRange } from './temp-file.ts';
import { checkUnpackedSize, derivedInput } from './unpack.ts';

export interface Zip {
  /** The unpacked size of each file. */
  sizes: Map<string, number>;
  read(name: string): AsyncIterable<Buffer>;
}

/** Lets yauzl read a file that it must not close. */
class BorrowedFile extends yauzl.RandomAccessReader {
  readonly #file: FileHandle;

  constructor(file: FileHandle) {
    super();
    this.#file = file;
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(readRange(this.#file, start, end), { objectMode: false });
  }
}

function damaged(error: unknown): TagpulseError {
  if (error instanceof TagpulseError) return error;
  return fileError(`its zip data is damaged, cut off or encrypted (${messageOf(error)})`, error);
}

async function listEntries(input: Input): Promise<{ zip: ZipFile; entries: Map<string, Entry> }> {
  const { file, size } = await input.wholeFile();
  const open = promisify<BorrowedFile, number, Options, ZipFile>(yauzl.fromRandomAccessReader);
  const zip = await open(new BorrowedFile(file), size, { autoClose: false, lazyEntries: true });
  if (zip.entryCount > FILE_LIMITS.zipEntries) throw fileError(`it holds more than ${FILE_LIMITS.zipEntries} files`);
  const entries = new Map<string, Entry>();
  await new Promise((resolve, reject) => {
    zip.on('end', resolve).on('error', reject);
    zip.on('entry', (entry: Entry) => {
      entries.set(entry.fileName, entry);
      zip.readEntry();
    });
    zip.readEntry();
  });
  return { zip, entries };
}

export async function openZip(input: Input, limit: number | undefined): Promise<Zip> {
  const { zip, entries } = await listEntries(input).catch((error) => Promise.reject(damaged(error)));
  const openEntry = promisify<Entry, Readable>(zip.openReadStream.bind(zip));
  return {
    sizes: new Map([...entries].map(([name, entry]) => [name, entry.uncompressedSize])),
    async *read(name) {
      const entry = entries.get(name);
      if (!entry) throw fileError(`its part ${quote(name)} is missing`);
      // yauzl fails a stream that outgrows its declared size.
      checkUnpackedSize(entry.uncompressedSize, entry.compressedSize, limit);
      let position = 0;
      try {
        for await (const chunk of (await openEntry(entry)) as AsyncIterable<Buffer>) {
          position += chunk.length;
          input.fraction = position / entry.uncompressedSize;
          yield chunk;
        }
      } catch (error) {
        throw damaged(error);
      }
    },
  };
}

const ARCHIVE_PART = /(^|\/)(tweets?(-part\d+)?\.js|tweets\/\d{4}_\d\d\.js|outbox\.json)$/;
const NOT_DATA = /\/$|(^|\/)(__MACOSX\/|\.|readme|licen[cs]e)/i;

/** The posts of a personal archive, or else the one data file that the zip holds. */
export function zippedData(source: Input, zip: Zip, limit: number | undefined): Input {
  const files = [...zip.sizes.keys()].filter((name) => !NOT_DATA.test(name));
  const parts = files.filter((name) => ARCHIVE_PART.test(name));
  if (parts.length === 0 && files.length !== 1) {
    const names = files.slice(0, 5).map(quote).join(', ');
    throw fileError(`it is a zip of ${files.length} files (${names}). Unpack it and name the ones with posts.`);
  }
  const names = parts.length > 0 ? parts : files;
  const size = names.reduce((sum, name) => sum + (zip.sizes.get(name) ?? 0), 0);
  checkUnpackedSize(size, size, limit);
  return derivedInput(source, async function* () {
    for (const [index, name] of names.entries()) {
      if (index > 0) yield Buffer.from('\n');
      yield* zip.read(name);
    }
  });
}
