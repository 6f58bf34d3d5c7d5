import { ModelSections } from '../model-sections.ts';
import type { WordList } from './vocabulary.ts';

export const ENGLISH_MODEL_PATH = 'models/english.bin';
export const MULTILINGUAL_MODEL_PATH = 'models/multilingual.bin';

/** The kernel works on this many channels, or outputs, at a time. */
export const LANES = 16;
/** A row has four bytes for each channel; network.wat says what they are. */
export const ROW_BYTES = 4 * LANES;
/** Negative, neutral, positive, and one to fill a vector. */
export const OUTPUTS = 4;

export interface Weights {
  units: number;
  table: Uint8Array;
  /** Floats. For each group of units: their biases, then their weights for each input. */
  hidden: Uint8Array;
  /** Floats: the outputs' biases, then their weights for each unit. */
  output: Uint8Array;
}

export interface DefaultModel {
  words: WordList;
  weights: Weights;
}

const MAGIC = 0x4d445054; // "TPDM"
const FORMAT = 2;

/** `tools/model/recipe/network.py` writes these files. */
export function decodeModel(file: Uint8Array): DefaultModel {
  const sections = new ModelSections('The default model', file, MAGIC, FORMAT);
  const [units, wordCount, rows] = sections.integers(3);
  const words = { hashes: sections.integers(wordCount), rows: sections.integers(wordCount) };
  const weights = {
    units,
    table: sections.bytes(rows * ROW_BYTES),
    hidden: sections.bytes((2 * LANES + 1) * units * 4),
    output: sections.bytes((units + 1) * OUTPUTS * 4),
  };
  sections.requireEnd();
  return { words, weights };
}
