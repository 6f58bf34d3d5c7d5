import { ModelSections } from '../model-sections.ts';
import { LANES, OUTPUTS, type Weights } from './model-file.ts';

export const TARGET_MODEL_PATH = 'models/toward.bin';

/** Four parts with three bytes for each channel; network.wat says what they are. */
const ROW_BYTES = 4 * 3 * LANES;
/** 16-bit numbers: each channel at the target, at its peak and at the end, then the post's logits and one to fill a pair. */
export const HIDDEN_INPUTS = 4 * 3 * LANES + OUTPUTS;

/** The hidden and the output layer each take the post's logits after their other inputs. */
export interface TargetWeights extends Omit<Weights, 'hidden'> {
  /** As `narrowHidden` in network.wat reads them. */
  hidden: Uint8Array;
  /** For each row of a `TargetView`, its address in the table. A rare word borrows the row of a common one. */
  addresses: Int32Array;
}

const MAGIC = 0x4d545054; // "TPTM"
const FORMAT = 1;

/** `tools/model/recipe/target_network.py` writes this file. */
export function decodeTargetModel(file: Uint8Array): TargetWeights {
  const sections = new ModelSections('The model for targets', file, MAGIC, FORMAT);
  const [units, viewRows, rows] = sections.integers(3);
  const weights = {
    units,
    addresses: sections.integers(viewRows),
    table: sections.bytes(rows * ROW_BYTES),
    hidden: sections.bytes((HIDDEN_INPUTS * 2 + 2 * 4) * units),
    output: sections.bytes((units + 3 + 1) * OUTPUTS * 4),
  };
  sections.requireEnd();
  return weights;
}
