import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { lines, read, workbook, zip } from './support.ts';

const csv = lines('id,text', '1,café “au lait”');

/** A zstd frame that asks for a window of 2 GB, as Reddit's dumps do. A number is a block of so many blanks. */
function zstd(...blocks) {
  const parts = blocks.flatMap((block, at) => {
    const [isRun, start] = [typeof block === 'number', Buffer.alloc(3)];
    const content = Buffer.from(isRun ? ' ' : block);
    start.writeUIntLE(((isRun ? block : content.length) << 3) | (isRun << 1) | (at === blocks.length - 1), 0, 3);
    return [start, content];
  });
  return Buffer.concat([Buffer.from('28b52ffd00a8', 'hex'), ...parts]);
}

describe('encodings', () => {
  test.each([
    ['utf-8', false],
    ['utf-8', true],
    ['utf-16le', true],
    ['utf-16le', false],
    ['utf-16be', true],
    ['utf-32le', true],
    ['windows-1252', false],
  ])('%s, with a byte-order mark: %s', async (encoding, addBOM) => {
    const { posts } = await read(iconv.encode(csv, encoding, { addBOM }), {}, [3]);
    expect(posts).toEqual([{ id: '1', time: null, text: 'café “au lait”' }]);
  });

  test('a stray byte deep in a UTF-8 file spoils nothing around it', async () => {
    const before = Array.from({ length: 80_000 }, (_, index) => `${index + 1},naïve one\n`).join('');
    const { texts, warnings } = await read(
      Buffer.concat([Buffer.from(`id,text\n${before}0,caf`), Buffer.of(0xe9), Buffer.from(' 😀\n')]),
    );
    expect(texts.slice(-2)).toEqual(['naïve one', 'café 😀']);
    expect(warnings).toEqual([expect.stringContaining('--encoding')]);
  });

  test.each([
    ['gb18030', '😀5:0 today'],
    ['big5', '𨸹5:0 today'],
  ])('%s loses nothing where a chunk starts inside a long character', async (encoding, text) => {
    const bytes = iconv.encode(lines('id,text', `1,${text}`), encoding);
    for (let size = 1; size < bytes.length; size++)
      expect((await read(bytes, { encoding }, [size])).texts).toEqual([text]);
  });

  test.each([
    ['gbk', '评论内容', '这个水壶不错，但是快递太慢了'],
    ['big5', '留言', '這個水壺不錯，但是送來的時間太久了'],
    ['shift_jis', '本文', 'このケトルはとても使いやすいです'],
    ['euc-jp', '本文', 'このケトルはとても使いやすいです'],
    ['euc-kr', '댓글', '배터리가 너무 빨리 닳아서 최악이에요'],
    ['windows-1251', 'Отзыв', 'Этот чайник ужасный, сломался за два дня'],
  ])('%s is detected, however much of the file is ASCII', async (encoding, heading, text) => {
    const content = lines(`url;${heading}`, `https://shop.example/${'reviews/'.repeat(40)};${text}`);
    const { mapping, texts } = await read(iconv.encode(content, encoding));
    expect([mapping.encoding, ...texts]).toEqual([encoding, text]);
  });

  test.each([
    'Déjà vu à Noël, où ça ? « Très réussi » pour l’été',
    'Größe: süß, schön, übel. Ärger über Öl für Bären',
    'Não é ótimo? Informações e ações são péssimas',
  ])('Western text is not taken for another code page: %s', async (text) => {
    expect((await read(iconv.encode(lines('id;text', `1;${text}`), 'windows-1252'))).texts).toEqual([text]);
  });

  test.each([
    ['koi8-r', 'сегодня очень хорошая погода и вкусный чай'],
    ['windows-1253', 'σήμερα ο καιρός είναι πολύ καλός και το τσάι νόστιμο'],
    ['windows-1255', 'היום מזג האוויר טוב מאוד והתה טעים במיוחד'],
    ['windows-1256', 'الطقس اليوم جميل جدا والشاي لذيذ للغاية'],
    ['windows-874', 'วันนี้อากาศดีมากและชาก็อร่อยมากด้วย'],
  ])('%s is refused until it is named', async (encoding, text) => {
    const bytes = iconv.encode(lines('id,text', `1,${text}`), encoding);
    await expect(read(bytes)).rejects.toThrow(/--encoding/);
    expect((await read(bytes, { encoding })).texts).toEqual([text]);
    await expect(read(bytes, { encoding: 'runes' })).rejects.toThrow(/not an encoding/);
  });
});

describe('packed files', () => {
  test.each([
    ['gzip', gzipSync(csv)],
    ['gzip in two members', Buffer.concat([gzipSync(csv.slice(0, 10)), gzipSync(csv.slice(10))])],
    ['zstd', zstd(csv.slice(0, 10), csv.slice(10))],
    [
      'zstd in two frames, after a note',
      Buffer.concat([Buffer.from('502a4d1801000000ff', 'hex'), zstd('id,'), zstd(csv.slice(3))]),
    ],
    ['a zip of one data file', zip({ 'README.md': 'about', 'posts.csv': csv })],
    [
      'a gzipped workbook',
      gzipSync(
        workbook({
          a: [
            ['id', 'text'],
            [1, 'café “au lait”'],
          ],
        }),
      ),
    ],
  ])('%s is unpacked', async (_, bytes) => {
    expect((await read(bytes, {}, [50])).texts).toEqual(['café “au lait”']);
  });

  test("a personal archive's zip gives the posts of all its parts", async () => {
    const part = (id) =>
      `window.YTD.tweets.part0 = [{"tweet": {"id_str": "${id}", "full_text": "hi", "entities": {}, "created_at": "Wed May 13 06:30:00 +0000 2009"}}]`;
    expect(
      (await read(zip({ 'data/like.js': 'x', 'data/tweets.js': part(1), 'data/tweets-part1.js': part(2) }))).ids,
    ).toEqual(['1', '2']);
  });

  test.each([
    [gzipSync(csv).subarray(0, 25), {}, /damaged or cut off/],
    [zstd(csv).subarray(0, 20), {}, /zstd data is damaged or cut off/],
    [zstd(csv, 100_000), { unpackedLimit: 1000 }, /unpacks to more than/],
    [zstd(csv.repeat(100_000).slice(0, 100_000), ...Array(512).fill(2 ** 17)), {}, /further back than the limit/],
    [zip({ 'a.csv': csv }).subarray(0, 60), {}, /damaged, cut off/],
    [zip({ 'a.csv': csv, 'b.csv': csv }), {}, /zip of 2 files/],
    [gzipSync(csv.repeat(100)), { unpackedLimit: 1000 }, /unpacks to more than/],
    [zip({ 'a.csv': csv.repeat(100) }), { unpackedLimit: 1000 }, /unpacks to more than/],
    [gzipSync(gzipSync(gzipSync(gzipSync(csv)))), {}, /packed more than/],
  ])(
    'one that cannot be unpacked is refused with the cause (%#)',
    async (bytes, options, message) => {
      await expect(read(bytes, options)).rejects.toThrow(message);
    },
    60_000,
  );
});

describe('workbooks', () => {
  const rows = (date) => [
    ['Weekly report'],
    [],
    [null, 'id', 'date', 'text', 'likes'],
    [null, '1500000000000000001', { date }, 'R&amp;amp;D_x000A_rocks', 5],
    [
      null,
      { xml: '><v>6.29697E+17</v>' },
      { date },
      { xml: 't="inlineStr"><is><r><t>rich </t></r><r><t>text</t></r><rPh><t>x</t></rPh></is>' },
    ],
  ];

  test.each([
    ['', 39946.2708333333],
    ['date1904="1"', 38484.2708333333],
  ])('the sheet with posts is found, and its dates read (%s)', async (properties, date) => {
    const { posts, lines: numbers } = await read(
      workbook({ notes: [['About this export']], data: rows(date) }, properties),
    );
    expect(posts).toEqual([
      { id: '1500000000000000001', time: '2009-05-13T06:30:00.000Z', text: 'R&D\nrocks', likes: 5 },
      { id: expect.not.stringContaining('E+'), time: '2009-05-13T06:30:00.000Z', text: 'rich text' },
    ]);
    expect(numbers).toEqual([4, 5]);
  });

  test('separate date and time cells are joined', async () => {
    const { posts } = await read(
      workbook({
        a: [
          ['date', 'time', 'text'],
          [{ date: 39946 }, { date: 0.75 }, 'hi'],
        ],
      }),
    );
    expect(posts[0].time).toBe('2009-05-13T18:00:00.000Z');
  });

  const cell = (text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`;
  const belowHeader = (xml) =>
    zip({
      'xl/workbook.xml': '<workbook><sheet name="a" r:id="a"/></workbook>',
      'xl/_rels/workbook.xml.rels': '<Relationships><Relationship Id="a" Target="a.xml"/></Relationships>',
      'xl/a.xml': `<worksheet><row r="1">${cell('text')}</row>${xml}</worksheet>`,
    });

  test.each(['1', '-1', '2.5', '1e999'])('a second row that is numbered %s is still read', async (number) => {
    const sheet = belowHeader(`<row r="${number}">${cell('hello there')}</row>`);
    expect(await read(sheet)).toMatchObject({ texts: ['hello there'], lines: [2] });
  });

  test('a row inside a row is damage, and a cell outside any row changes none', async () => {
    await expect(read(belowHeader(`<row><row/>${cell('hello there')}</row>`))).rejects.toThrow('inside another');
    const { cells } = await read(belowHeader(`<row>${cell('hello there')}</row>${cell('stray')}`), { keepCells: true });
    expect(cells).toEqual([['hello there']]);
  });

  test('a second sheet with posts is named in a warning', async () => {
    const sheet = [['text'], ['hello there']];
    expect((await read(workbook({ may: sheet, june: sheet }))).warnings).toEqual([expect.stringContaining('"june"')]);
  });
});
