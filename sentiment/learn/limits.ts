export const TRAINING_LIMITS = {
  rows: 5_000_000,
  words: 100_000_000,
  classes: 200,
  /** Bounds both tables that have a column for each class: the weights, and the scores of the rows. */
  tableCells: 50_000_000,
  categoriesPerColumn: 1000,
  modelBytes: 512 * 1024 * 1024,
} as const;
