import { Random } from '../../tools/random.ts';

export const STORY_START = Date.UTC(2024, 4, 1);

/** Each subject's posts hold some of its words, and some that they share with no other. */
export const SUBJECTS = {
  bags: ['suitcase', 'lost luggage', 'carousel', 'missing'],
  hold: ['on hold', 'hotline', 'disconnected', 'waiting music'],
  food: ['pasta', 'dessert', 'tasty menu', 'chef'],
};

export function oddWord(random) {
  return Array.from({ length: 7 }, () => 'bcdfgklmprtvz'[Math.floor(random.next() * 13)]).join('');
}

/** Made-up posts, a second apart, whose ids start with the subject's name. */
export function postsAbout(name, count, { words = SUBJECTS[name], start = STORY_START, score = 0, gap = ' ' } = {}) {
  const random = new Random(count + name.charCodeAt(0) * 1000 + (start % 997));
  return Array.from({ length: count }, (_, n) => ({
    id: `${name}-${start}-${n}`,
    time: start + n * 1000,
    text: [
      'Zentro',
      ...words.filter((_, at) => at !== n % words.length).flatMap((word) => [oddWord(random), word]),
    ].join(gap),
    score,
    sentiment: score < 0 ? 'negative' : score > 0 ? 'positive' : 'neutral',
    author: `${name}${n}`,
  }));
}

export function loosePosts(count, start = STORY_START) {
  const random = new Random(start % 991);
  return postsAbout('loose', count, { words: [], start }).map((post) => ({
    ...post,
    text: `Zentro ${Array.from({ length: 6 }, () => oddWord(random)).join(' ')}`,
  }));
}
