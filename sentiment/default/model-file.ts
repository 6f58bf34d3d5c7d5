import { newerFormatError, TagpulseError } from '../../core/base/errors.ts';
import { PARTS } from './shape.ts';
import { FIRST_WORD_ROW, type WordList } from './vocabulary.ts';

export const DEFAULT_MODEL_PATH = 'models/default.bin';

/** The kernel works on this many channels, or outputs, at a time. */
export const LANES = 8;

export interface Weights {
  channels: number;
  units: number;
  /** For each row, each group of channels and each `Part`: a byte for each channel. Gain and keep are in 128ths. */
  table: Int8Array;
  /** For each group of outputs: their biases, then their weights for each input. */
  hidden: Float32Array;
  output: Float32Array;
}

export interface DefaultModel {
  words: WordList;
  weights: Weights;
}

const MAGIC = 0x4d445054; // "TPDM"
const FORMAT = 1;
const HEADER_FIELDS = 6;

/** The file is the arrays as they lie in (little-endian) memory, so loading parses nothing. */
export function encodeModel({ words, weights }: DefaultModel): Buffer {
  const { channels, units, table, hidden, output } = weights;
  const header = Int32Array.of(MAGIC, FORMAT, channels, units, words.hashes.length, table.length / channels / PARTS);
  const sections = [header, table, hidden, output, words.hashes, words.isName];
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
  const table = new Int8Array(buffer, take(rows * channels * PARTS), rows * channels * PARTS);
  const weights = {
    channels,
    units,
    table,
    hidden: floats((2 * channels + 1) * units),
    output: floats((units + 1) * LANES),
  };
  const words = { hashes: integers(wordCount), isName: new Uint8Array(buffer, take(wordCount), wordCount) };
  if (used !== file.length) throw damaged;
  return { words, weights };
}
