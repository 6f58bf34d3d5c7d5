import type { SqlSchema } from '../../../core/wire/sql.ts';

export const EXAMPLES: SqlSchema['examples'] = [
  {
    title: 'Posts and mood by stream',
    sql: `SELECT stream, count(*) AS posts, round(avg(score), 3) AS mood
FROM posts
GROUP BY stream
ORDER BY posts DESC`,
  },
  {
    title: 'Tags, from worst mood to best',
    sql: `SELECT stream, tag, count(*) AS posts, round(avg(score), 3) AS mood
FROM post_tags
GROUP BY stream, tag
ORDER BY mood`,
  },
  {
    title: 'Posts that feel otherwise about a tag than as a whole',
    sql: `SELECT tag, score, postScore, text
FROM post_tags
WHERE sentiment <> postSentiment
ORDER BY abs(score - postScore) DESC
LIMIT 20`,
  },
  {
    title: 'The busiest hours',
    sql: `SELECT stream, date_trunc('hour', time) AS hour, count(*) AS posts,
  count(*) FILTER (sentiment = 'negative') AS negative
FROM posts
GROUP BY stream, hour
ORDER BY posts DESC
LIMIT 20`,
  },
  {
    title: 'The most negative posts',
    sql: `SELECT stream, time, author, score, text
FROM posts
ORDER BY score
LIMIT 20`,
  },
  {
    title: "The model's labels against those that came with the posts",
    sql: `SELECT label, sentiment, count(*) AS posts
FROM posts
WHERE label IS NOT NULL
GROUP BY label, sentiment
ORDER BY label, sentiment`,
  },
];
