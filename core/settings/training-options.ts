export const ALGORITHMS = ['logistic', 'bayes', 'svm', 'tree'] as const;
export type Algorithm = (typeof ALGORITHMS)[number];

export interface TrainOptions {
  /** By default logistic regression for classes, and a tree for a number. */
  algorithm?: Algorithm;
  stem: boolean;
  stopWords: boolean;
  ngrams: number;
  tfidf: boolean;
  maxFeatures: number;
  maxDepth?: number;
  /** The share of rows to train on. */
  split: number;
  seed: number;
}

export const TRAIN_DEFAULTS: TrainOptions = {
  stem: false,
  stopWords: false,
  ngrams: 3,
  tfidf: true,
  maxFeatures: 1_000_000,
  split: 0.8,
  seed: 1,
};

export const DEFAULT_FOLDS = 5;

export const LABEL_KINDS = ['sentiment', 'category', 'number'] as const;
export type LabelKind = (typeof LABEL_KINDS)[number];

/** The least and the most of each option that is a whole number. */
export const TRAINING_RANGES = {
  ngrams: [1, 3],
  maxFeatures: [1, 5_000_000],
  maxDepth: [1, 200],
  folds: [2, 20],
  seed: [0, 0xffff_ffff],
} as const;
