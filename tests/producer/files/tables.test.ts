import { describe, expect, test } from 'vitest';
import { lines, read } from './support.ts';

const HEADER = ['id', 'created_at', 'text'];
const ROWS = [
  ['11', '2024-03-01 10:00:00', 'the kettle is lovely'],
  ['12', '2024-03-01 10:00:05', 'a dull morning'],
  ['13', '2024-03-01 10:00:10', 'tea at last'],
];
const POSTS = ROWS.map(([id, time, text]) => ({ id, time: `${time.replace(' ', 'T')}.000Z`, text }));
const [head, one, two, three] = [HEADER, ...ROWS].map((row) => row.join(','));
const plain = lines(head, one, two, three);

describe('layouts', () => {
  test.each([
    ['semicolons', plain.replaceAll(',', ';')],
    ['tabs', plain.replaceAll(',', '\t')],
    ['pipes', plain.replaceAll(',', '|')],
    ['a space after each comma', plain.replaceAll(',', ', ')],
    ['every cell quoted', plain.replace(/[^,\n]+/g, '"$&"')],
    ['a declared separator', `sep=^\n${plain.replaceAll(',', '^')}`],
    ['Windows line ends', plain.replaceAll('\n', '\r\n')],
    ['doubled carriage returns', plain.replaceAll('\n', '\r\r\n')],
    ['old Mac line ends', plain.replaceAll('\n', '\r')],
    ['no last line end', plain.trimEnd()],
    ['title rows', lines('Weekly report', 'Exported on,2024-03-02', ',,', head, one, two, three)],
    ['comments', lines('# made by hand, at home', head, one, two, three)],
    ['blank rows', lines('', head, one, '', '  ', two, ',,', three, '')],
    ['repeated headers', lines(head, one, head, two, `\ufeff${head}`, three)],
    ['a separator after each row', plain.replaceAll('\n', ',\n')],
    ['a separator after each row but the header', lines(head, `${one},`, `${two},`, `${three},`)],
    ["pandas's index", lines(`,${head}`, `0,${one}`, `1,${two}`, `2,${three}`)],
    ["R's row names", lines(head, `1,${one}`, `2,${two}`, `3,${three}`)],
    ['no header', lines(one, two, three)],
    ['a code fence', lines('```csv', head, one, two, three, '```')],
  ])('a table with %s gives the same posts', async (_, content) => {
    const { posts, rejects } = await read(content);
    expect(posts).toEqual(POSTS);
    expect(rejects).toEqual([]);
  });

  test('one text a line keeps its commas, quotes and hashtags', async () => {
    const texts = [
      'Well, that was fun',
      '"Never again" she said, twice',
      '#tea, at last',
      '"all quoted"',
      'Yes, please',
    ];
    expect((await read(lines(...texts))).texts).toEqual(texts);
  });

  test('a single column with a header is unquoted', async () => {
    expect((await read(lines('Tweet', '"good, really"', '"two\nlines"', 'plain, too'))).texts).toEqual([
      'good, really',
      'two\nlines',
      'plain, too',
    ]);
  });

  test.each([
    ['label and text', lines('1,so good', '0,"bad, sadly"', '1,fine')],
    ['text and label', lines('so good\t1', 'bad, sadly\t0', 'fine\t1')],
    ['unquoted commas in the text', lines('1,so good', '0,bad, sadly', '1,fine')],
    ['a header and unquoted commas', lines('label,text', '1,so good', '0,bad, sadly', '1,fine')],
    ['fastText lines', lines('__label__1 so good', '__label__0 bad, sadly', '__label__1 fine')],
  ])('a labelled file with %s is read', async (_, content) => {
    const { posts } = await read(content);
    expect(posts.map(({ label, text, time }) => [label, text, time])).toEqual([
      ['1', 'so good', null],
      ['0', 'bad, sadly', null],
      ['1', 'fine', null],
    ]);
  });

  test('a label after an at sign is split off', async () => {
    const { posts } = await read(lines('Profit rose , sharply .@positive', 'Ask @kim .@neutral'));
    expect(posts).toMatchObject([
      { text: 'Profit rose , sharply .', label: 'positive' },
      { text: 'Ask @kim .', label: 'neutral' },
    ]);
  });

  test('a header in another language is not a post', async () => {
    const { texts } = await read(lines('Verfasser;Beitrag', 'anna;das ist sehr gut', 'ben;das war gar nichts'));
    expect(texts).toEqual(['das ist sehr gut', 'das war gar nichts']);
  });

  test('a first row whose class is also a column name is a post', async () => {
    const { posts } = await read(
      lines('review,nice little shop', 'news,it rains today', 'review,too loud here', 'news,roads are shut'),
    );
    expect(posts.map(({ label }) => label)).toEqual(['review', 'news', 'review', 'news']);
  });
});

describe('quotes', () => {
  test('a quoted text keeps its line breaks and quotes, wherever a read ends', async () => {
    for (const size of [1, 2, 3, 7, 1000]) {
      const { posts } = await read('7,"so ""very""\ngood\r\n#tea"', {}, [size]);
      expect(posts).toEqual([{ id: '7', time: null, text: 'so "very"\ngood\r\n#tea' }]);
    }
  });

  test('lines are counted through quoted line breaks', async () => {
    const result = await read(lines('id,text', '1,"a\nb\nc"', '2,d', '3', '4,e'));
    expect(result.lines).toEqual([2, 5, 7]);
    expect(result.rejects).toEqual([{ line: 6, reason: 'the row has 1 column, not 2' }]);
  });

  test.each([
    ['no later quote', [two, three]],
    ['a later quoted text', [two, three.replace('tea at last', '"tea at last"')]],
  ])('an unclosed quote costs one row, with %s', async (_, later) => {
    const { posts, rejects } = await read(lines(head, one, '99,2024-03-01 10:00:01,"never closed', ...later));
    expect(posts).toEqual(POSTS);
    expect(rejects).toEqual([{ line: 3, reason: 'a quote is never closed' }]);
  });

  test('an unclosed quote does not pair up with a stray one some rows later', async () => {
    const { ids } = await read(
      lines(head, '9,2024-03-01 10:00:01,"open', one, two, '14,2024-03-01 10:00:02,a nail of 5"', three),
    );
    expect(ids).toEqual(['11', '12', '14', '13']);
  });

  test('an unclosed quote before megabytes without quotes costs one row', async () => {
    const rest = Array.from({ length: 40_000 }, (_, index) => `${index + 2},an ordinary post without any quotes in it`);
    expect((await read(lines('id,text', '1,"open', rest.join('\n')))).tally).toMatchObject({
      accepted: 40_000,
      rejected: 1,
    });
  });

  test('a quoted line that looks like a row stays in its text', async () => {
    expect((await read(lines(head, `9,2024-03-01 10:00:01,"look:\n${one}"`, two))).texts).toEqual([
      `look:\n${one}`,
      ROWS[1][2],
    ]);
  });

  test('a file cut off inside a text of several lines ends with one rejected row', async () => {
    const { tally, rejects } = await read(`${plain}14,2024-03-01 10:00:15,"first\nsecond\nthi`);
    expect(tally).toMatchObject({ rows: 4, accepted: 3 });
    expect(rejects).toEqual([{ line: 5, reason: 'the file ends inside a quote' }]);
  });

  test('quotes escaped with a backslash, or not at all, are read', async () => {
    const { texts } = await read(
      lines('id,text,lang', String.raw`1,"she said \"no\", twice",en`, '2,"a "big", red bus",en', '3,"Hi" she said,en'),
    );
    expect(texts).toEqual(['she said "no", twice', 'a "big", red bus', '"Hi" she said']);
  });

  test.each([
    [['"it opens here', 'nothing odd', 'and closes here"', 'plain']],
    [['"it opens here', 'and closes here"', 'a "word" inside', '"wholly quoted"', '"one" and "two"']],
  ])('an unquoted TSV keeps its quotes: %j', async (texts) => {
    const rows = texts.map((text, index) => `${900000100 + index}\tneutral\t${text}`);
    expect((await read(lines(...rows))).texts).toEqual(texts);
  });

  test('a quoted TSV is unquoted', async () => {
    const { texts } = await read(lines('text\tlabel', '"two\nlines"\t1', '"a ""word"""\t0', 'plain one\t1'));
    expect(texts).toEqual(['two\nlines', 'a "word"', 'plain one']);
  });
});

describe('bad rows', () => {
  test('each is reported with its line and reason, and the tally adds up', async () => {
    const result = await read(
      lines(head, one, '20,soon,what time', '21,2024-03-01 10:00:00,', `${two},extra,cells`, '22,,no time', one, three),
    );
    expect(result.rejects).toEqual([
      { line: 3, reason: '"soon" is not a date' },
      { line: 4, reason: 'the text is empty' },
      { line: 5, reason: 'the row has 5 columns, not 3' },
      { line: 6, reason: 'the time is empty' },
    ]);
    expect(result.ids).toEqual(['11', '11', '13']);
    expect(result.tally).toEqual({ rows: 7, accepted: 2, duplicates: 1, rejected: 4, skipped: 0 });
  });

  test('a row past the length limit is skipped', async () => {
    const { posts, rejects } = await read(lines(head, one, `9,2024-03-01,${'x'.repeat(3_000_000)}`, two, three));
    expect(posts).toEqual(POSTS);
    expect(rejects).toEqual([{ line: 3, reason: expect.stringContaining('longer than') }]);
  });

  test.each([
    [lines('id,date,amount', '1,2024-01-01,5'), /no column holds.*"id", "date", "amount".*--text-column/],
    [lines('name,city,amount', 'Ann Lee,New York,5', 'Bo Ray,San Jose,6'), /no column holds/],
    [lines('1,2,3', '4,5,6'), /no column holds/],
    ['', /empty/],
    ["{'id': 1, 'text': 'hi'}", /json.dumps/],
    ['x'.repeat(2_000_000), /longer than the limit/],
    [`${'a,'.repeat(3000)}text\n`, /more than 2000 columns/],
    ['<!DOCTYPE html><title>Not found</title>', /web page/],
    [Buffer.from(Array.from({ length: 999 }, (_, index) => (index * 7) % 256)), /not a text file/],
  ])('a file that is no table of posts is refused with the cause (%#)', async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });
});
