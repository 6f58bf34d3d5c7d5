import { decodeHTML } from 'entities';
import { postsAbout, STORY_START } from './story-posts.ts';

export const HOUR = 3_600_000;
export const HOSTILE = `</blockquote><script>alert(1)</script><img src=//evil.example/x onerror=alert(1)> <!channel> @here \u202e${'W'.repeat(90)}`;

function spread(posts, hour, mood) {
  return posts.map(({ id, text, author }, n) => ({
    id,
    author,
    time: hour + Math.floor((n * (HOUR - 1)) / (posts.length - 1)),
    text: `${text} ${mood}`,
  }));
}

/** Two hours about Zentro. In the second, complaints about bags join the same praise of the food. */
export function twoHours(second = STORY_START) {
  const first = second - HOUR;
  return [
    ...spread(postsAbout('food', 40, { start: first }), first, 'lovely'),
    ...spread(postsAbout('food', 40, { start: second }), second, 'lovely'),
    ...spread(postsAbout('bags', 80, { start: second }), second, 'terrible'),
    ...[0, 1, 2].map((n) => ({
      id: `hostile-${second}-${n}`,
      time: second + n,
      text: `Malvix ${HOSTILE}`,
      author: '<b>me</b>',
      likes: 9,
    })),
  ];
}

/** What a reader sees, on one line. */
export function textOf(html) {
  const body = html.replace(/<(style|svg)\b.*?<\/\1>/gs, '').replace(/<\/?(bdi|strong)>/g, '');
  return decodeHTML(body.replace(/<[^>]*>/g, ' ')).replace(/\s+/g, ' ');
}
