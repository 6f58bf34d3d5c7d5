import { TagpulseError } from '../../core/base/errors.ts';
import { count } from './wording.ts';

/** One row of a user's file. */
export interface Example {
  text: string;
  lang?: string;
  label?: string;
  /** The values of the extra feature columns. */
  cells: readonly string[];
}

export interface ExampleBatch {
  examples: Example[];
  labelColumn: string;
}

/** Says why rows had no label, and refuses a file in which none had. */
export function unlabelledNotes(unlabelled: number, labelled: number, labelledBy: string | undefined): string[] {
  const reason = labelledBy ? `in a language that ${labelledBy} does not cover` : 'without a label';
  if (labelled === 0) {
    throw new TagpulseError('invalid_file', `There are no rows to use${unlabelled > 0 ? `: all are ${reason}` : ''}.`);
  }
  const notes = unlabelled > 0 ? [`Left out ${count(unlabelled)} ${reason}.`] : [];
  if (labelledBy) notes.unshift(`The model ${labelledBy} made the labels, so these figures measure agreement with it.`);
  return notes;
}
