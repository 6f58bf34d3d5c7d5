import { tokenize } from '../../core/text/tokenize.ts';
import { detectLanguage } from '../../sentiment/language/detect.ts';

const WORDS = 'tea coffee train late love hate great awful the a not very #tea #Coffee @rail 😡 ❤️ today'.split(' ');

export function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (state >>> 0) / 2 ** 32;
  };
}

/** Made-up posts in no order, with many equal times, and some in a language that no model covers. */
export function madeUpPosts(count, { seed = 1, spanMs = 600_000 } = {}) {
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(random() * limit);
  return Array.from({ length: count }, (_, index) => ({
    id: `${seed}-${index}`,
    time: Date.UTC(2015, 1, 17, 23, 55) + below(spanMs / 500) * 500,
    text: Array.from({ length: 1 + below(6) }, () => WORDS[below(WORDS.length)]).join(' '),
    ...(below(10) === 0 ? { lang: 'pl' } : {}),
  }));
}

export const mentionsTea = ({ text }) => /\btea\b/.test(text);

/** Windows worked out the plain way: keep each id's first post, group, sort. It shares only the models with the product. */
export function referenceWindows(posts, scorer, { matches = (_post) => true, stepMs = 5000 } = {}) {
  const firsts = new Map();
  for (const post of posts) if (!firsts.has(post.id)) firsts.set(post.id, post);
  const groups = new Map();
  for (const post of [...firsts.values()].filter(matches)) {
    const start = Math.floor(post.time / stepMs) * stepMs;
    const tokens = tokenize(post.text);
    const lang = post.lang ?? detectLanguage(tokens);
    const verdict = lang && !scorer.covers(lang) ? { score: null, label: null } : scorer.score(tokens, lang);
    if (!groups.has(start)) groups.set(start, []);
    groups.get(start).push({ ...post, score: verdict.score, sentiment: verdict.label });
  }
  return [...groups]
    .sort(([a], [b]) => a - b)
    .map(([start, group]) => {
      group.sort((a, b) => a.time - b.time || (a.id < b.id ? -1 : 1));
      const scored = group.filter(({ score }) => score !== null);
      const scores = scored.map(({ score }) => score);
      const extremes = [Math.max(...scores), Math.min(...scores)].map((score) =>
        scored.find((post) => post.score === score),
      );
      const labelled = (label) => group.filter(({ sentiment }) => sentiment === label).length;
      const sum = scores.reduce((total, score) => total + Math.round(score * 10_000), 0);
      return {
        start: new Date(start).toISOString(),
        count: group.length,
        scored: scored.length,
        avgSentiment: scored.length > 0 ? sum / scored.length / 10_000 : null,
        positive: labelled('positive'),
        neutral: labelled('neutral'),
        negative: labelled('negative'),
        samples: group
          .filter((post) => [group[0], group.at(-1), ...extremes].includes(post))
          .map(({ id, time, text, score, sentiment }) => ({
            id,
            time: new Date(time).toISOString(),
            text,
            score,
            sentiment,
          })),
      };
    });
}
