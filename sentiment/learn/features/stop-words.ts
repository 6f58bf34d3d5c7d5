import { hashOfSpelling } from '../../../core/text/tokens.ts';

// Negations and words of degree carry mood, so they are not here. Saved models depend on this list: never change it.
const ENGLISH = `a about after again am an and any are as at be because been before being between both by can could d
did do does doing during each for from had has have having he her here hers herself him himself his how i if in into is
it its itself ll m me my myself of on once or other our ours ourselves re rt s she should some such than that the their
theirs them themselves then there these they this those through to until us ve was we were what when where which while
who whom why will with would you your yours yourself yourselves`;

export const STOP_WORDS: ReadonlySet<number> = new Set(ENGLISH.split(/\s/).map(hashOfSpelling));
