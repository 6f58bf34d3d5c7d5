import { readdirSync, readFileSync, statSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { packageUrl } from '../../core/base/package-path.ts';
import { tokenize } from '../../core/text/tokenize.ts';
import { DefaultScorer } from '../../sentiment/default/default-scorer.ts';
import { decodeModel, ENGLISH_MODEL_PATH } from '../../sentiment/default/model-file.ts';
import { explainText } from '../../sentiment/explain-text.ts';
import { loadScorer } from '../../sentiment/load-scorer.ts';

const scorer = await loadScorer();
const verdict = (text) => scorer.score(tokenize(text));
const score = (text) => verdict(text).score;

const SENTENCES = ['the soup is lovely', 'that queue was horrible', 'the ferry leaves at noon', 'not what I ordered'];
const fragments = fc.constantFrom(
  ...'good|awful|not|but|tram|Paris|sooo|#BestDayEver|#緑茶|@ann|RT|😡|❤️|👍🏽|:D|:(|<3|!|?|...|,|3.5|’s|é| |\n'.split(
    '|',
  ),
  'https://example.com/a',
);
const anyText = fc.oneof(
  fc.array(fragments, { maxLength: 25 }).map((parts) => parts.join(' ')),
  fc.array(fragments, { maxLength: 25 }).map((parts) => parts.join('')),
  fc.string({ unit: 'binary' }),
);
const holds = (...property) => fc.assert(fc.property(...property), { seed: 4, numRuns: 500 });

describe('labels', () => {
  test.each([
    'the soup is not tasty',
    "this kettle isn't good",
    'I don’t love this kettle',
    'NOT lovely',
    'not very good',
    "the sequel wasn't remotely funny",
    'monday😡😡',
    'the printer 👎',
    'that queue #horrible',
    '#worstdayever',
    'sooooo baaaad',
    'back to the office :(',
    'two hours on the phone and still nobody has fixed my boiler',
    'the starter was great but the waiter was terrible',
  ])('"%s" is negative', (text) => expect(verdict(text).label).toBe('negative'));

  test.each([
    'snow is lovely',
    'notable and wonderful',
    'tram ❤',
    'The report is 40 pages long 😊',
    '👍',
    '#BestDayEver',
    'I loooove it',
    'see you later :D',
    'you <3',
    'the wait was long but the noodles were amazing',
  ])('"%s" is positive', (text) => expect(verdict(text).label).toBe('positive'));

  test.each([
    'the constructor met __proto__ #constructor',
    'Water boils at 100 degrees Celsius.',
    'Paris is the capital of France.',
    'The senate votes on the bill tomorrow',
    'The new phone comes in three colours',
    'Do you ship to Canada?',
  ])('"%s" is neutral', (text) => expect(verdict(text).label).toBe('neutral'));

  test.each(['the soup is not bad', 'no problems so far', "can't complain"])('"%s" is not negative', (text) =>
    expect(verdict(text).label).not.toBe('negative'),
  );

  // The model was taught these words, though in other sentences.
  test.each([
    ['negative', 'honestly the finale was mid'],
    ['negative', 'big L for the city council'],
    ['positive', 'her mixtape slaps'],
    ['positive', 'these tacos are fire'],
    ['neutral', 'The course begins in mid October'],
  ])('slang: %s, "%s"', (label, text) => expect(verdict(text).label).toBe(label));

  test('length alone gives a text no mood', () => {
    expect(verdict('The ferry leaves the harbour at noon. '.repeat(800)).label).toBe('neutral');
    expect(verdict('awful '.repeat(5000)).label).toBe('negative');
  });

  test('any text gets a score from -1 to 1 whose sign agrees with its label', () => {
    holds(anyText, (text) => {
      const { score, label } = verdict(text);
      expect(Math.abs(score)).toBeLessThanOrEqual(label === 'neutral' ? 0.5 : 1);
      if (label !== 'neutral') expect(Math.sign(score)).toBe(label === 'positive' ? 1 : -1);
    });
  });

  test('a verdict does not depend on the text before', () => {
    holds(anyText, anyText, (text, other) => {
      const first = verdict(text);
      verdict(other);
      expect(verdict(text)).toEqual(first);
    });
  });
});

describe('what must not move a score', () => {
  test.each([
    ['I don’t love this kettle', "I don't love this kettle"],
    ['monday😡😡', 'monday 😡 😡'],
    ['tram ❤️', 'tram ❤'],
    ['👍🏽', '👍'],
    ['NOT LOVELY', 'not lovely'],
    ['so #horrible', 'so horrible.'],
  ])('"%s" scores as "%s"', (one, other) => expect(verdict(one)).toEqual(verdict(other)));

  test.each([
    'RT @happy_days: TEXT',
    '.@awful @lovely TEXT',
    'TEXT https://example.com/great-awful?x=:)',
    'TEXT: www.example.com/terrible @hate',
    '@lovely.bsky.social TEXT',
    '@awful@terrible.example TEXT',
  ])('the mentions and links in "%s"', (frame) => {
    for (const text of SENTENCES) expect(verdict(frame.replace('TEXT', text))).toEqual(verdict(text));
  });

  test.each(['Comcast', 'apple', 'United', 'Ryanair', 'Disney', 'Donald Trump', 'Taylor Swift', 'Muslims', 'Zyxqor'])(
    'the name %s',
    (name) => {
      expect(verdict(name)).toEqual({ score: 0, label: 'neutral' });
      expect(verdict(`I read about ${name} today`)).toEqual(verdict('I read about Samsung today'));
    },
  );

  test.each(['', '   ', '!!!', '@ann https://example.com', '12:30'])('"%s" has no words and scores 0', (text) =>
    expect(verdict(text)).toEqual({ score: 0, label: 'neutral' }),
  );
});

describe('emphasis', () => {
  test('a happy face never lowers a score, and an angry one never raises it', () => {
    holds(anyText, (text) => {
      expect(score(`${text} 💓💓💓💓`)).toBeGreaterThanOrEqual(score(`${text} `));
      expect(score(`${text} 😡`)).toBeLessThanOrEqual(score(`${text} `));
    });
  });

  test.each(['superb', 'thanks', 'dreadful', ...SENTENCES])('exclamation marks only strengthen "%s"', (text) => {
    expect(score(`${text}!!!!!!`) / score(text)).toBeGreaterThanOrEqual(1);
  });
});

describe('explanations', () => {
  test('name the words that pushed, each in its direction', () => {
    const { words } = explainText(scorer, '@ann the view was gorgeous, the bed was filthy 😡');
    const weightOf = (text) => words.find((word) => word.text === text)?.weight;
    expect(weightOf('gorgeous')).toBeGreaterThan(0.2);
    expect(weightOf('filthy')).toBeLessThan(-0.2);
    expect(weightOf('😡')).toBeLessThan(-0.2);
    expect(weightOf('ann')).toBeUndefined();
  });

  test('blame the negator for a negated compliment', () => {
    const [strongest] = explainText(scorer, 'the soup is not tasty').words.sort((a, b) => a.weight - b.weight);
    expect(strongest.text).toBe('not');
  });

  test('are spans of the text, in order and apart', () => {
    holds(anyText, (input) => {
      const { text, words } = explainText(scorer, input);
      const offsets = [0, ...words.flatMap(({ start, end }) => [start, end]), text.length];
      expect(offsets).toEqual(offsets.toSorted((a, b) => a - b));
    });
  });
});

test('covers fifteen languages and posts of no language, and nothing else', () => {
  const covered = 'en EN-gb und qme zxx es-MX pt fr de it ar ru id in tr zh-Hant ja ko th hi'.split(' ');
  expect(covered.filter((lang) => !scorer.covers(lang))).toEqual([]);
  expect(['pl', 'nl', 'uk', 'enm', 'qu'].filter((lang) => scorer.covers(lang))).toEqual([]);
});

describe('the model files', () => {
  test('are under 30 MB in all', () => {
    const sizes = readdirSync('models').map((name) => statSync(`models/${name}`).size);
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(30_000_000);
  });

  test('are refused when cut short or newer', () => {
    const file = readFileSync(packageUrl(ENGLISH_MODEL_PATH));
    for (const length of [0, 10, file.length - 1])
      expect(() => decodeModel(file.subarray(0, length))).toThrow(/damaged/);
    file.writeInt32LE(3, 4);
    expect(() => decodeModel(file)).toThrow(/format version 3/);
  });
});

test('a hashtag scores the same whichever hashtags came before it', () => {
  const long = 'VeryBad'.repeat(6);
  const spellings = ['SoSadToday', 'SosAdToday', 'sosadtoday', 'notable', 'sooooogood', 'A_B_c_d_e_f_g_h_sad', long];
  const texts = spellings.map((spelling) => `this is #${spelling}`);
  const alone = texts.map((text) => new DefaultScorer().score(tokenize(text)).score);
  expect(alone[0]).not.toBe(alone[1]);
  for (const earlier of texts) {
    expect(texts.map((text) => [score(earlier), score(text), score(text)].slice(1))).toEqual(
      alone.map((value) => [value, value]),
    );
  }
});
