import { describe, expect, test } from 'vitest';
import { TRAIN_DEFAULTS } from '../../../core/settings/training-options.ts';
import { fitFeatures } from '../../../sentiment/learn/features/fit-features.ts';
import { fitBayes } from '../../../sentiment/learn/learners/bayes.ts';
import { fitByDescent, LOGISTIC, SQUARED_HINGE } from '../../../sentiment/learn/learners/dual-descent.ts';
import { predictRow } from '../../../sentiment/learn/learners/fit-learner.ts';
import { fitTree } from '../../../sentiment/learn/learners/fit-tree.ts';
import { scoreClasses } from '../../../sentiment/learn/metrics/classification.ts';
import { meanOf } from '../../../sentiment/learn/metrics/outcomes.ts';
import { scoreNumbers } from '../../../sentiment/learn/metrics/regression.ts';
import { highestAt } from '../../../sentiment/learn/model.ts';
import { seededRandom } from '../../../sentiment/learn/shuffle.ts';
import { datasetOf, noProgress } from '../../support/labelled.ts';
import reference from './fixtures/scikit-learn.json';

const { rows, trainingRows, settings } = reference;
const data = await datasetOf(rows, 'label');
const options = { ...TRAIN_DEFAULTS, ngrams: 2 };
const { vectorizer, matrix } = fitFeatures(data, data.usable.subarray(0, trainingRows), options, noProgress);
const treeOptions = { ...settings, minGain: 0, progress: noProgress };
const provenance = { skipped: 0, notes: [], labelledBy: undefined };

const trainingValues = (read) => Float64Array.from(rows.slice(0, trainingRows), read);
const testValues = (read) => Float64Array.from(rows.slice(trainingRows), read);
const forTestRows = (read) =>
  [...data.usable.subarray(trainingRows)].flatMap((row) => read(vectorizer.row(data.wordsOf(row), data.stems, [])));

function scoresOf(learner, width) {
  return forTestRows((features) => {
    const scores = new Float64Array(width);
    predictRow(learner, features, scores);
    return [...scores];
  });
}

function expectWithin(tolerance, actual, expected) {
  expect(actual).toHaveLength(expected.length);
  expect(Math.max(...actual.map((value, index) => Math.abs(value - expected[index])))).toBeLessThan(tolerance);
}

test('finds as many words and pairs as TfidfVectorizer', () => {
  expect(vectorizer.features).toBe(reference.features);
});

describe.each([
  [3, reference.threeClasses, trainingValues(({ label }) => label)],
  [2, reference.twoClasses, trainingValues(({ label }) => Number(label === 2))],
])('with %i classes', (classes, expected, targets) => {
  const descend = (loss, cost) =>
    fitByDescent(matrix, targets, classes, { loss, cost, random: seededRandom(1), progress: noProgress });

  test('naive Bayes gives the probabilities of MultinomialNB', () => {
    expectWithin(
      1e-5,
      scoresOf(fitBayes(matrix, targets, classes, settings.smoothing), classes),
      expected.bayes.flat(),
    );
  });

  test('logistic regression gives the probabilities of LogisticRegression', () => {
    expectWithin(1e-3, scoresOf(descend(LOGISTIC, settings.logisticCost), classes), expected.logistic.flat());
  });

  test('the SVM gives the margins of LinearSVC', () => {
    const { biases, weights } = descend({ ...SQUARED_HINGE, slope: 1 }, settings.svmCost);
    const margins = forTestRows(({ count, indices, values }) =>
      Array.from(biases, (bias, sum) =>
        values
          .subarray(0, count)
          .reduce((all, value, at) => all + value * weights[indices[at] * biases.length + sum], bias),
      ),
    );
    expectWithin(1e-3, margins, expected.svm.flat());
  });

  test('the tree gives the probabilities of DecisionTreeClassifier', () => {
    expectWithin(1e-6, scoresOf(fitTree(matrix, targets, classes, treeOptions), classes), expected.tree.flat());
  });
});

test('the regression tree gives the values of DecisionTreeRegressor', () => {
  const likes = trainingValues((row) => row.likes);
  expectWithin(1e-6, scoresOf(fitTree(matrix, likes, 0, treeOptions), 1), reference.likes);
});

// The tree's scores are full of ties, which the area under the curve must split evenly.
test.each(['logistic', 'tree'])("the metrics of the %s model's scores equal sklearn.metrics", (name) => {
  const scores = reference.threeClasses[name];
  const outcomes = {
    actual: testValues(({ label }) => label),
    predicted: Float64Array.from(scores, highestAt),
    scores: Float64Array.from(scores.flat()),
  };
  const result = scoreClasses(['a', 'b', 'c'], outcomes, provenance);
  const expected = reference.metrics[name];
  expect(result.confusion).toEqual(expected.confusion);
  for (const key of ['accuracy', 'macroRecall', 'macroF1']) expect(result[key]).toBeCloseTo(expected[key], 12);
  for (const key of ['precision', 'recall', 'f1', 'auc']) {
    const figures = result.classes.map((each) => each[key]);
    expectWithin(1e-12, figures, expected[key]);
  }
});

test('RMSE, MAE and R² equal sklearn.metrics, for the tree and for the mean', () => {
  const actual = testValues(({ likes }) => likes);
  const mean = meanOf(trainingValues(({ likes }) => likes));
  const outcomes = { actual, predicted: Float64Array.from(reference.likes), scores: actual.map(() => mean) };
  const result = scoreNumbers(outcomes, provenance);
  for (const key of ['rmse', 'mae', 'r2']) {
    expect(result[key]).toBeCloseTo(reference.errors[key], 10);
    expect(result.baseline[key]).toBeCloseTo(reference.baselineErrors[key], 10);
  }
});
