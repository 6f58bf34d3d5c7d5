import { SCORE_SCALE } from '../core/ports/scorer.ts';

const DAY_SECONDS = 86_400;
const REPOST_SPREAD_SECONDS = 30;
/** Above this many posts a second, sums are drawn from a normal curve instead of post by post. */
const MANY = 30;
const STRONG_SCORE = 0.7;
const SCORE_NOISE = 0.15;

export interface Second {
  count: number;
  scoreSum: number;
}

/** The change that an alert should catch. */
export interface Incident {
  volume: number;
  mood: number;
}

export const NO_INCIDENT: Incident = { volume: 1, mood: 0 };

/** Mulberry32, with the draws that the traffic needs. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = seed;
  }

  uniform(low = 0, high = 1): number {
    this.#state = (this.#state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.#state ^ (this.#state >>> 15), this.#state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return low + ((high - low) * ((bits ^ (bits >>> 14)) >>> 0)) / 2 ** 32;
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  poisson(mean: number): number {
    if (mean > MANY) return Math.max(0, Math.round(mean + Math.sqrt(mean) * this.normal()));
    let count = 0;
    for (let product = this.uniform(); product > Math.exp(-mean); product *= this.uniform()) count++;
    return count;
  }
}

export function dailyRhythm(second: number): number {
  return 1 + 0.6 * Math.sin((2 * Math.PI * second) / DAY_SECONDS);
}

/**
 * One tag's ordinary traffic, none of which deserves an alert: a daily rhythm, a wandering rate and mood, a burst
 * of 1.5 to 2 times the rate about twice an hour, and a share of reposts that repeat a score within half a minute.
 */
export class Traffic {
  readonly #random: Random;
  readonly #rate: number;
  readonly #repostShare: number;
  readonly #reposts: Second[] = Array.from({ length: REPOST_SPREAD_SECONDS }, () => ({ count: 0, scoreSum: 0 }));
  #rateDrift = 0;
  #moodDrift = 0;
  #burst = { until: 0, factor: 1 };

  /** `rate` is the day's mean in posts a second. */
  constructor(random: Random, rate: number, repostShare: number) {
    this.#random = random;
    this.#rate = rate;
    this.#repostShare = repostShare;
  }

  /** Call it for each second in turn. The score sum is scaled as a window's is. */
  next(second: number, incident: Incident): Second {
    const random = this.#random;
    this.#rateDrift = this.#wander(this.#rateDrift, 0.1);
    this.#moodDrift = this.#wander(this.#moodDrift, 0.04);
    if (random.uniform() < 1 / 1800) {
      this.#burst = { until: second + random.uniform(30, 120), factor: random.uniform(1.5, 2) };
    }
    const burst = second < this.#burst.until ? this.#burst.factor : 1;
    const rate = this.#rate * dailyRhythm(second) * Math.exp(this.#rateDrift) * burst * incident.volume;
    const mood = 0.1 + this.#moodDrift + incident.mood;

    const originals = random.poisson(rate * (1 - this.#repostShare));
    if (originals > MANY) this.#addMany(second, originals, mood);
    else for (let made = 0; made < originals; made++) this.#addPost(second, mood);
    const slot = second % REPOST_SPREAD_SECONDS;
    const { count, scoreSum } = this.#reposts[slot];
    this.#reposts[slot] = { count: 0, scoreSum: 0 };
    return { count, scoreSum: Math.round(scoreSum * SCORE_SCALE) };
  }

  /** A random walk that is drawn back to 0 over about ten minutes, and keeps this standard deviation. */
  #wander(value: number, deviation: number): number {
    return value * (1 - 1 / 600) + deviation * Math.sqrt(2 / 600) * this.#random.normal();
  }

  /** Half of the posts are neutral, and the mood decides how the rest divide. The scores' deviation is about 0.5. */
  #addPost(second: number, mood: number): void {
    const random = this.#random;
    const isPositive = random.uniform() < 0.5 + mood / STRONG_SCORE;
    const centre = random.uniform() < 0.5 ? 0 : isPositive ? STRONG_SCORE : -STRONG_SCORE;
    const score = centre + SCORE_NOISE * random.normal();
    this.#schedule(second, 1, score);
    while (random.uniform() < this.#repostShare) {
      this.#schedule(second + Math.floor(random.uniform(0, REPOST_SPREAD_SECONDS)), 1, score);
    }
  }

  #addMany(second: number, originals: number, mood: number): void {
    const deviation = Math.sqrt(STRONG_SCORE ** 2 / 2 + SCORE_NOISE ** 2 - mood ** 2);
    const average = mood + (deviation / Math.sqrt(originals)) * this.#random.normal();
    this.#schedule(second, originals, average);
    const repostsEachSecond = (originals * this.#repostShare) / (1 - this.#repostShare) / REPOST_SPREAD_SECONDS;
    for (let delay = 0; delay < REPOST_SPREAD_SECONDS; delay++) {
      this.#schedule(second + delay, Math.floor(repostsEachSecond + this.#random.uniform()), average);
    }
  }

  #schedule(second: number, count: number, score: number): void {
    const slot = this.#reposts[second % REPOST_SPREAD_SECONDS];
    slot.count += count;
    slot.scoreSum += count * score;
  }
}
