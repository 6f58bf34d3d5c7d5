import { SENTIMENTS, type Sentiment, type Verdict } from '../../core/ports/scorer.ts';
import { findScale, sentimentOfWord, sentimentOnScale } from '../learn/labels/sentiment-scales.ts';
import { roundScore, verdictOf } from '../verdict.ts';

/** A model with no neutral class must be three times as sure of one mood as of the other. */
const TWO_CLASS_BAND = 0.5;
/** Numbers that start at 0 may just count the classes, in any order. */
const TELLING_SCALES = ['1 to 5', '-1/0/1', '-2 to 2'];
const STEP = /^([+-]?\d)[ _-]?(?:stars?|étoiles?|estrellas?|sterne?|★)?$/;

/** The sentiment of each label, if their names tell it. */
export function sentimentsOf(labels: readonly string[]): Sentiment[] | undefined {
  const keys = labels.map((label) => label.trim().toLowerCase());
  const steps = keys.map((key) => Number(STEP.exec(key)?.[1]));
  const scale = findScale(steps);
  const isScale = scale && TELLING_SCALES.includes(scale.name);
  const sentiments = keys.map((key, at) => (isScale ? sentimentOnScale(scale, steps[at]) : sentimentOfWord(key)));
  return sentiments.every((sentiment) => sentiment !== undefined) ? sentiments : undefined;
}

/** As with the default model, the score is the chance of positive less that of negative. */
export function verdictOfLogits(logits: readonly number[], sentiments: readonly Sentiment[]): Verdict {
  const highest = Math.max(...logits);
  const odds = { negative: 0, neutral: 0, positive: 0 };
  for (const [at, logit] of logits.entries()) odds[sentiments[at]] += Math.exp(logit - highest);
  const score = roundScore((odds.positive - odds.negative) / (odds.negative + odds.neutral + odds.positive));
  if (!sentiments.includes('neutral')) return verdictOf(score, TWO_CLASS_BAND);
  const likeliest = SENTIMENTS.reduce((best, label) => (odds[label] > odds[best] ? label : best));
  return { score, label: score === 0 ? 'neutral' : likeliest };
}
