/** Hears what is being done, and how much of the whole is finished, from 0 to 1. */
export type Progress = (stage: string, done: number) => void;

/** The progress of one of several equal parts of a task. */
export function partOf(progress: Progress, index: number, parts: number): Progress {
  return spanOf(progress, index / parts, (index + 1) / parts);
}

export function spanOf(progress: Progress, from: number, to: number): Progress {
  return (stage, done) => progress(stage, from + (to - from) * done);
}

/** Loops over rows report once in this many. */
export const ROWS_PER_REPORT = 8192;
