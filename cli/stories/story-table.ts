import type { WireStory } from '../../core/wire/stories.ts';

const TITLE_LENGTH = 200;
const FIGURES: Array<[heading: string, cellOf: (story: WireStory) => string | number | null | undefined]> = [
  ['posts', ({ count }) => count],
  ['share', ({ share }) => `${(100 * share).toFixed(1)}%`],
  ['texts', ({ distinctTexts }) => distinctTexts],
  ['authors', ({ authors }) => authors],
  ['sentiment', ({ avgSentiment }) => avgSentiment?.toFixed(2)],
  ['start (UTC)', ({ start }) => start?.slice(0, 16).replace('T', ' ')],
];

/** A post must not be able to send commands to the terminal. */
function plain(text: string): string {
  return text.replace(/[\s\p{Cc}\u202a-\u202e\u2066-\u2069]+/gu, ' ');
}

/** A line of figures and phrases for each story, over its title and its query. A column that is all empty is left out. */
export function storyTable(stories: readonly WireStory[]): string {
  if (stories.length === 0) return '';
  const columns = FIGURES.filter(([, cellOf]) => stories.some((story) => (cellOf(story) ?? null) !== null)).map(
    ([heading, cellOf]) => {
      const cells = [heading, ...stories.map((story) => String(cellOf(story) ?? '-'))];
      const width = Math.max(...cells.map(({ length }) => length));
      return cells.map((cell) => cell.padStart(width));
    },
  );
  const figures = (row: number): string => columns.map((cells) => cells[row]).join('  ');
  const blocks = stories.map(({ phrases, title: { text }, query, copyBurst }, at) => {
    const title = text.length > TITLE_LENGTH ? `${text.slice(0, TITLE_LENGTH).toWellFormed()}…` : text;
    const mark = copyBurst ? '  [copies from few authors]' : '';
    return `${figures(at + 1)}  ${plain(phrases.join(', '))}${mark}\n       > ${plain(title)}\n       tag: ${plain(query)}\n`;
  });
  return `${figures(0)}  story\n${blocks.join('\n')}`;
}
