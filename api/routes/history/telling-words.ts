import { sumOf } from '../../../core/base/lists.ts';
import type { ArchiveReader, Selection } from '../../../core/ports/archive.ts';
import type { Sentiment } from '../../../core/ports/scorer.ts';
import { tokenize } from '../../../core/text/tokenize.ts';
import { TokenKind, Tokens } from '../../../core/text/tokens.ts';
import type { TellingWords } from '../../../core/wire/trends.ts';

const SAMPLE_POSTS = 30_000;
const SAMPLE_BYTES = 24_000_000;
const MAX_WORDS = 100_000;
const MIN_POSTS = 2;
const SMOOTHING = 0.5;

/** English words that are frequent enough to top any ranking, yet explain nothing. */
const FILLER = new Set(
  `a about after all also am amp an and any are as at be been being but by can could did do does for from get got had
  has have he her here him his how i if im in into is it its just me my of on or our out rt she so some than that the
  their them then there these they this to too u up us was we were what when where which who will with would you
  your`.split(/\s+/),
);

type Tally = Record<Sentiment, number>;
/** In how many posts of each label a word appears. */
type WordTally = Tally & { word: string; lastPost: number };

function wordAt(tokens: Tokens, index: number): string {
  const written = tokens.text.slice(tokens.starts[index], tokens.ends[index]).toLowerCase();
  return tokens.kinds[index] === TokenKind.Hashtag ? `#${written}` : written;
}

/** The z-score of the smoothed log odds ratio, which favours neither very rare nor very common words. */
function strengthOf(count: number, posts: number, otherCount: number, otherPosts: number): number {
  const [a, b, c, d] = [count, posts - count, otherCount, otherPosts - otherCount].map((cell) => cell + SMOOTHING);
  return Math.log((a * d) / (b * c)) / Math.sqrt(1 / a + 1 / b + 1 / c + 1 / d);
}

function rank(words: readonly WordTally[], posts: Tally, label: Sentiment, limit: number): TellingWords['negative'] {
  const others = (tally: Tally): number => tally.negative + tally.neutral + tally.positive - tally[label];
  return words
    .filter((tally) => tally[label] >= MIN_POSTS && !FILLER.has(tally.word))
    .map((tally) => ({
      word: tally.word,
      count: tally[label],
      otherCount: others(tally),
      strength: strengthOf(tally[label], posts[label], others(tally), others(posts)),
    }))
    .filter(({ strength }) => strength > 0 || others(posts) === 0)
    .sort((a, b) => b.strength - a.strength || (a.word < b.word ? -1 : 1))
    .slice(0, limit);
}

/** The words, hashtags and emoji that set the negative and the positive posts apart from the rest. */
export async function tellingWords(reader: ArchiveReader, selection: Selection, limit: number): Promise<TellingWords> {
  const total = await reader.count(selection);
  const sum = (field: 'rows' | 'bytes'): number => sumOf(selection.segments, (segment) => segment[field]);
  const bytes = (total * sum('bytes')) / (sum('rows') || 1);
  const oneIn = Math.ceil(Math.max(1, total / SAMPLE_POSTS, bytes / SAMPLE_BYTES));
  const words = new Map<number, WordTally>();
  const posts: Tally = { negative: 0, neutral: 0, positive: 0 };
  const tokens = new Tokens();
  let sampled = 0;
  for await (const batch of reader.sample(selection, oneIn)) {
    for (const { sentiment, text } of batch) {
      sampled++;
      if (sentiment === null || text === '') continue;
      posts[sentiment]++;
      tokenize(text, tokens);
      for (let index = 0; index < tokens.count; index++) {
        const kind = tokens.kinds[index];
        if (kind !== TokenKind.Word && kind !== TokenKind.Hashtag && kind !== TokenKind.Emoji) continue;
        const key = tokens.hashes[index] ^ kind;
        if (!words.has(key) && words.size < MAX_WORDS) {
          words.set(key, { word: wordAt(tokens, index), lastPost: 0, negative: 0, neutral: 0, positive: 0 });
        }
        const tally = words.get(key);
        if (!tally || tally.lastPost === sampled) continue;
        tally.lastPost = sampled;
        tally[sentiment]++;
      }
    }
  }
  const tallies = [...words.values()];
  const [negative, positive] = [rank(tallies, posts, 'negative', limit), rank(tallies, posts, 'positive', limit)];
  return { negative, positive, posts: total, sampled };
}
