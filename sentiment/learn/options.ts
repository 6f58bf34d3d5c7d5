import type { Algorithm } from '../../core/wire/models.ts';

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
