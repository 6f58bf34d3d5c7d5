import { SECOND } from '../../core/base/time.ts';
import type { Sentiment } from '../../core/ports/scorer.ts';
import type { Post } from '../../core/posts/post.ts';
import * as phrases from './phrases.ts';

const STORY_SECONDS = 200;
const FAD_SECONDS = 420;
const CHATTER_RATE = 3;
/** The share of a story's posts that repost its viral one. */
const VIRAL_SHARE = 0.2;
const SPAM_EVERY_SECONDS = 330;
const SPAM_SECONDS = 40;
const AUTHORS = 4000;

/** Random numbers that depend only on the keys. */
class Dice {
  #state = 0;

  constructor(...keys: number[]) {
    for (const key of keys) this.#state = Math.floor(this.next() * 2 ** 32) ^ key;
  }

  /** From 0 to below 1. */
  next(): number {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    let bits = Math.imul(this.#state ^ (this.#state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  }

  pick<T>(items: readonly T[]): T {
    return items[Math.floor(this.next() * items.length)];
  }

  /** How many independent arrivals fall in one second. */
  arrivals(rate: number): number {
    let count = 0;
    for (let left = Math.exp(rate) * this.next(); left > 1; left *= this.next()) count++;
    return count;
  }
}

/** Wanders smoothly between -1 and 1, turning about once a period. */
function drift(second: number, period: number, ...keys: number[]): number {
  const step = Math.floor(second / period);
  const blend = (1 - Math.cos((second / period - step) * Math.PI)) / 2;
  const [from, to] = [step, step + 1].map((point) => new Dice(...keys, period, point).next() * 2 - 1);
  return from + (to - from) * blend;
}

/** News breaks within seconds and fades over minutes. From 0 to 1. */
function surge(age: number): number {
  return age < 12 ? age / 12 : Math.exp((12 - age) / 40);
}

function sentimentAt(mood: number, dice: Dice): Sentiment {
  if (dice.next() < 0.3 - Math.abs(mood) * 0.15) return 'neutral';
  return dice.next() < 0.5 + mood / 2 ? 'positive' : 'negative';
}

function compose(line: string, sentiment: Sentiment, dice: Dice, brand?: phrases.Brand): string {
  const sentence = line.replace(/\{(\w+)\}/g, (_, slot: string) => {
    if (brand && slot === 'brand') return dice.pick(['', '', '@', '#']) + brand.name;
    return dice.pick(brand && slot === 'thing' ? brand.things : phrases.SLOTS[slot]);
  });
  const text =
    dice.pick(phrases.OPENERS) + sentence + (line.endsWith('?') ? '' : dice.pick(phrases.ENDINGS[sentiment]));
  return dice.next() < 0.6 ? text[0].toUpperCase() + text.slice(1) : text;
}

function brandTexts(second: number, seed: number, dice: Dice): string[] {
  const news = new Dice(seed, Math.floor(second / STORY_SECONDS));
  const inTheNews = news.pick(phrases.BRANDS);
  const story = news.pick(inTheNews.stories);
  const storyRate = surge(second % STORY_SECONDS) * inTheNews.rate * (1 + news.next() * 4);

  return phrases.BRANDS.flatMap((brand, index) => {
    const mood = brand.mood + 0.4 * drift(second, 150, seed, index) + 0.12 * drift(second, 35, seed, index);
    const texts = Array.from(
      { length: dice.arrivals(brand.rate * (1 + 0.35 * drift(second, 110, seed, index))) },
      () => {
        const sentiment = sentimentAt(mood, dice);
        const text = compose(dice.pick(phrases.ABOUT_BRANDS[sentiment]), sentiment, dice, brand);
        return dice.next() < 0.3 ? `${text} #${dice.pick(brand.hashtags)}` : text;
      },
    );
    for (let count = brand === inTheNews ? dice.arrivals(storyRate) : 0; count > 0; count--) {
      if (dice.next() < VIRAL_SHARE) {
        texts.push(`RT @${pickAuthor(new Dice(story.viral.length)).author}: ${story.viral} #${story.hashtag}`);
        continue;
      }
      const sentiment = sentimentAt(story.mood, dice);
      const agrees = sentiment === (story.mood > 0 ? 'positive' : 'negative');
      const text = compose(dice.pick(agrees ? story.lines : phrases.ABOUT_BRANDS[sentiment]), sentiment, dice, brand);
      texts.push(agrees && dice.next() < 0.7 ? `${text} #${story.hashtag}` : text);
    }
    return texts;
  });
}

function chatterTexts(second: number, seed: number, dice: Dice): string[] {
  const fad = phrases.FADS[(seed + Math.floor(second / FAD_SECONDS)) % phrases.FADS.length];
  const fadShare = 0.6 * ((second % FAD_SECONDS) / FAD_SECONDS) ** 2;
  return Array.from({ length: dice.arrivals(CHATTER_RATE / (1 - fadShare)) }, () => {
    const isFad = dice.next() < fadShare;
    const sentiment = sentimentAt(isFad ? 0.6 : 0.1, dice);
    const text = compose(dice.pick(phrases.CHATTER[sentiment]), sentiment, dice);
    return isFad || dice.next() < 0.4 ? `${text} #${isFad ? fad : dice.pick(phrases.CHATTER_HASHTAGS)}` : text;
  });
}

/** A few authors write much, and a few have many followers. */
function pickAuthor(dice: Dice): { author: string; followers: number } {
  const number = Math.floor(dice.next() ** 2 * AUTHORS);
  const own = new Dice(number);
  const author = `${own.pick(phrases.HANDLE_STARTS)}_${own.pick(phrases.HANDLE_ENDS)}${number}`;
  return { author, followers: Math.floor((40 * (0.2 + own.next())) / (own.next() + 0.0002)) };
}

function spamAt(second: number, dice: Dice): Post[] {
  if (second % SPAM_EVERY_SECONDS >= SPAM_SECONDS) return [];
  const text = `@${pickAuthor(dice).author} ${phrases.SPAM.text} https://prize.example/${second.toString(36)}`;
  const author = dice.pick(phrases.SPAM.authors);
  return [
    { id: `demo-${second}-spam`, time: second * SECOND, text, author, lang: 'en', followers: 3, isRepost: false },
  ];
}

/** The posts of one second since the epoch, oldest first. They are always the same, so sending them twice is harmless. */
export function demoPostsAt(second: number, seed = 1): Post[] {
  const dice = new Dice(seed, second, 1);
  const texts = [...brandTexts(second, seed, dice), ...chatterTexts(second, seed, dice)];
  const posts = texts.map((text, index): Post => {
    const { author, followers } = pickAuthor(dice);
    const isViral = text.startsWith('RT @');
    const isRepost = isViral || dice.next() < 0.08;
    const likes = Math.floor(Math.sqrt(followers) * dice.next() ** 3 * 2);
    return {
      id: `demo-${second}-${index}`,
      time: second * SECOND + Math.floor(dice.next() * SECOND),
      text: isRepost && !isViral ? `RT @${pickAuthor(dice).author}: ${text}` : text,
      author,
      lang: 'en',
      followers,
      likes,
      reposts: Math.floor(likes * dice.next() * 0.4),
      replies: Math.floor(likes * dice.next() * 0.2),
      isRepost,
    };
  });
  return [...posts, ...spamAt(second, dice)].sort((a, b) => a.time - b.time);
}

/** The first `count` posts from a time on. */
export function demoPosts(count: number, from: number = Date.UTC(2024, 0, 1), seed = 1): Post[] {
  const posts: Post[] = [];
  for (let second = Math.floor(from / SECOND); posts.length < count; second++) posts.push(...demoPostsAt(second, seed));
  return posts.slice(0, count);
}
