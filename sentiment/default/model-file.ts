import { newerFormatError, TagpulseError } from '../../core/errors.ts';
import { FIRST_WORD_ROW, type WordList } from './vocabulary.ts';

export const DEFAULT_MODEL_PATH = 'models/default.bin';

/** The table's own and write values are multiples of a unit that the head's weights allow for. */
export interface Weights {
  channels: number;
  units: number;
  /** For each row and channel, the four `Part`s as signed bytes, lowest first. Gain and keep are in 128ths. */
  table: Int32Array;
  /** For each hidden unit: a weight for each channel's sum, one for each peak, a bias, and three output weights. */
  head: Float32Array;
  biases: Float32Array;
}

export interface DefaultModel {
  words: WordList;
  weights: Weights;
}

const MAGIC = 0x4d445054; // "TPDM"
const FORMAT = 1;
const HEADER_FIELDS = 6;

export function unitSize(channels: number): number {
  return 2 * channels + 4;
}

/** The file is the arrays as they lie in (little-endian) memory, so loading parses nothing. */
export function encodeModel({ words, weights }: DefaultModel): Buffer {
  const { channels, units, table, head, biases } = weights;
  const header = Int32Array.of(MAGIC, FORMAT, channels, units, words.hashes.length, table.length / channels);
  const sections = [header, table, head, biases, words.hashes, words.isName];
  return Buffer.concat(sections.map((array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength)));
}

export function decodeModel(file: Uint8Array): DefaultModel {
  const { buffer, byteOffset } = file.byteOffset % 4 === 0 ? file : new Uint8Array(file);
  const damaged = new TagpulseError('invalid_model', "The default model's file is damaged. Install Tagpulse again.");
  let used = 0;
  function take(bytes: number): number {
    if (bytes < 0 || used + bytes > file.length) throw damaged;
    used += bytes;
    return byteOffset + used - bytes;
  }
  const integers = (length: number): Int32Array => new Int32Array(buffer, take(length * 4), length);
  const floats = (length: number): Float32Array => new Float32Array(buffer, take(length * 4), length);

  const [magic, format, channels, units, wordCount, rows] = integers(HEADER_FIELDS);
  if (magic !== MAGIC || rows < FIRST_WORD_ROW) throw damaged;
  if (format > FORMAT) throw newerFormatError('The default model', format, FORMAT);
  const table = integers(rows * channels);
  const weights = { channels, units, table, head: floats(units * unitSize(channels)), biases: floats(3) };
  const words = { hashes: integers(wordCount), isName: new Uint8Array(buffer, take(wordCount), wordCount) };
  if (used !== file.length) throw damaged;
  return { words, weights };
}
