import { DuckDBInstance } from '@duckdb/node-api';
import { tokenize } from '../../core/text/tokenize.ts';
import { loadScorer } from '../../sentiment/load-scorer.ts';

export const START = Date.UTC(2015, 2, 6);
const MOODS = ['awful delay', 'lovely crew', 'left the gate', 'terrible luggage', 'great view'];
const DRINKS = ['tea', 'coffee', 'water'];
const scorer = await loadScorer('afinn');

/** Made-up posts, in no order of time, over the days when New York's clocks went forward. */
export function madeUpPosts(count, { first = 0, start = START, spanMs = 4 * 86_400_000 } = {}) {
  return Array.from({ length: count }, (_, offset) => {
    const n = first + offset;
    return {
      id: `15000000000${String(n).padStart(8, '0')}`,
      // Neighbours share a time, so that ties must be broken.
      time: start + (((n >> 1) * 7_919_993) % spanMs),
      text: `${MOODS[n % 5]} with ${DRINKS[n % 3]}${n % 4 === 0 ? ' #Travel' : ''}${n % 12 === 0 ? ' #travel #Snow' : ''}`,
      author: `writer${(n * n) % 23}`,
      followers: (n * 37) % 1000,
      ...(n % 7 === 0 && { lang: 'ja' }),
      ...(n % 7 === 1 && { lang: 'en' }),
      ...(n % 2 === 0 && { topic: ['Sport', 'sport', 'News'][n % 3], likes: n % 11, reposts: n % 3 }),
    };
  });
}

/** As `--model afinn` scores them. Their texts are English. */
export function withScores(posts) {
  return posts.map((post) => {
    const verdict = !post.lang || scorer.covers(post.lang) ? scorer.score(tokenize(post.text)) : undefined;
    return {
      ...post,
      ...(!post.lang && { detectedLang: 'en' }),
      score: verdict?.score ?? null,
      sentiment: verdict?.label ?? null,
    };
  });
}

export function mixOf(posts) {
  const scored = posts.filter((post) => post.score !== null);
  const sum = scored.reduce((total, post) => total + Math.round(post.score * 10_000), 0);
  const count = (label) => posts.filter((post) => post.sentiment === label).length;
  return {
    count: posts.length,
    scored: scored.length,
    avgSentiment: scored.length > 0 ? sum / scored.length / 10_000 : null,
    positive: count('positive'),
    neutral: count('neutral'),
    negative: count('negative'),
  };
}

/** Pairs of a key and its posts, by key. */
export function grouped(posts, keyOf) {
  const groups = new Map();
  for (const post of posts) groups.set(keyOf(post), [...(groups.get(keyOf(post)) ?? []), post]);
  return [...groups].sort(([a], [b]) => (a < b ? -1 : 1));
}

/** Runs SQL in a DuckDB of its own, as a user who opens the files would. */
export async function outsideQuery(sql) {
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  try {
    return (await connection.runAndReadAll(sql)).getRowObjectsJson();
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}
