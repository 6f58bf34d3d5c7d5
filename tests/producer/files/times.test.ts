import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { TimeParser } from '../../../producer/files/time/time-parser.ts';
import { lines, read } from './support.ts';

const parse = (text, options = {}) => {
  const time = new TimeParser(options).parse(text);
  return typeof time === 'number' ? new Date(time).toISOString().replace('.000Z', 'Z') : time;
};

test.each([
  '2009-05-13T06:30:00Z',
  '2009-05-13t06:30z',
  ' 2009-05-13 06:30:00 ',
  '2009-05-13 06:30:00+00',
  '2009-05-13T12:00:00.000000+05:30',
  '2009-05-12 22:30 -0800',
  '2009-05-12 23:30:00 PDT',
  '2009-05-13 06:30:00 +0000 UTC',
  '2009-05-13 08:30:00 Europe/Berlin',
  '2009-05-13T08:30:00+02:00[Europe/Berlin]',
  '2009-05-13 12:00:00 India Standard Time',
  '2009-05-13 02:30:00 Eastern Daylight Time',
  '2009-05-13 02:30 Eastern Time (US & Canada)',
  'Tue May 12 23:30:00 PDT 2009',
  'Wed May 13 06:30:00 +0000 2009',
  'Wed May 13 06:30:00 2009',
  'Wed, 13 May 2009 06:30:00 GMT',
  'Tue May 12 2009 23:30:00 GMT-0700 (Pacific Daylight Time)',
  'Wednesday, May 13th, 2009 at 6:30AM',
  'May 13, 2009 · 6:30 AM UTC',
  '6:30 AM - 13 May 2009',
  '13-May-09 06:30',
  '5/13/2009 6:30:00\u202fa.m.',
  '5/13/09 2:30 AM ET',
  '13.05.2009, 06:30',
  '2009/05/13 06.30.00',
  '2009年5月13日 06:30',
  '20090513T063000Z',
  '20090513063000',
  '1242196200',
  '1242196200.0',
  '1242196200000',
  '1242196200000000',
  '1242196200000000000',
  '1.2421962E+12',
  '39946.2708333333',
  '39946,27083',
  '"2009-05-13T06:30:00.000Z"',
  "'1242196200",
  'Mittwoch, 13. Mai 2009 um 06:30 Uhr',
  'miércoles, 13 de mayo de 2009, 6:30 a. m.',
  '13 de mai. de 2009 às 06:30',
  '13 mai 2009 à 6h30',
  '13 мая 2009 г. в 06:30',
  '13 Mayıs 2009 Çarşamba 06:30',
  '13 Mei 2009 pukul 06.30',
  '13. toukokuuta 2009 klo 6.30',
  '2009. május 13. 6:30',
  '١٣ مايو ٢٠٠٩ ٦:٣٠ ص',
  '13 मई 2009, 6:30 am',
  '13 พฤษภาคม 2552 06:30 น.',
  '13 tháng 5, 2009 06:30',
  '2009. 5. 13. 오전 6:30',
  '2009년 5월 13일 (수) 6시 30분',
  '2009年5月13日 星期三 上午6:30',
  '2009年5月13日(水) 6時30分',
])('%s is 06:30 UTC on 13 May 2009', (text) => {
  expect(parse(text)).toBe('2009-05-13T06:30:00Z');
});

test.each([
  ['2023-02-29 10:00:00', /not a date/],
  ['2024-01-01 25:00:00', /not a date/],
  ['Tue May 12 23:30:00 XYZ 2009', /zone.*unknown/],
  ['1.24E+12', /rounded/],
  ['01/02/2024', /--date-order/],
  ['42', /not a date/],
])('%s is refused with its reason', (text, reason) => {
  expect(parse(text)).toMatch(reason);
});

test('the time zone option applies only to times without one, with daylight saving', () => {
  const timezone = 'America/New_York';
  expect(parse('2024-01-15 12:00:00', { timezone })).toBe('2024-01-15T17:00:00Z');
  expect(parse('2024-03-10 03:30:00', { timezone })).toBe('2024-03-10T07:30:00Z');
  expect(parse('2024-11-03 01:30:00', { timezone })).toBe('2024-11-03T05:30:00Z');
  expect(parse('2024-01-15 12:00:00Z', { timezone })).toBe('2024-01-15T12:00:00Z');
  expect(parse('1705320000', { timezone })).toBe('2024-01-15T12:00:00Z');
  expect(() => parse('', { timezone: 'Mars/Olympus' })).toThrow(/not a time zone/);
});

test('an abbreviation that zones share gives a warning, unless the option settles it', async () => {
  const content = lines('time,text', '2024-01-15 12:00:00 CST,hi');
  expect(await read(content)).toMatchObject({
    posts: [{ time: '2024-01-15T18:00:00.000Z' }],
    warnings: [expect.stringContaining('--timezone')],
  });
  expect(await read(content, { timezone: 'Asia/Shanghai' })).toMatchObject({
    posts: [{ time: '2024-01-15T04:00:00.000Z' }],
    warnings: [],
  });
});

test.each([
  ['2025. 3. 14. 오후 6:15', '2025-03-14T18:15:00Z'],
  ['2025/3/14 下午6:15', '2025-03-14T18:15:00Z'],
  ['14 févr. 2025', '2025-02-14T00:00:00Z'],
  ['14 AGUSTOS 2025', '2025-08-14T00:00:00Z'],
  ['Reviewed in India on 14 March 2025', '2025-03-14T00:00:00Z'],
])('%s is %s', (text, time) => {
  expect(parse(text)).toBe(time);
});

test.each([
  ['2 grudnia 2024', '2024-11-02'],
  ['2 siječnja 2024', '2024-10-02'],
])('a month name that languages disagree on is read like its neighbour %s', async (neighbour, day) => {
  expect((await read(lines('date,text', '2 listopada 2024,hi', `${neighbour},ho`))).posts[0].time).toContain(day);
});

test.each([
  ['wann', '14 Blorp 2025'],
  ['review_date', 'last spring'],
  ['age', '3 weeks ago'],
  ['发布时间', '昨天 09:15'],
  ['updated_at', '2025-03-14 09:15:00'],
  ['created_at', ''],
])('a file with %s such as "%s" has no times, and a warning that names the column', async (column, value) => {
  const { posts, warnings } = await read(lines(`text,${column}`, `good kettle,${value}`));
  expect(posts[0].time).toBeNull();
  expect(warnings).toEqual([expect.stringContaining(`"${column}"`)]);
});

describe('day and month order', () => {
  const file = (...dates) => lines('date,text', ...dates.map((date) => `${date},hello`));

  test.each([
    ['25/02/2024', '2024-02-01'],
    ['02/25/2024', '2024-01-02'],
  ])('is taken from %s, however late in the file', async (telling, first) => {
    const { posts } = await read(file(...Array(3000).fill('01/02/2024'), telling));
    expect(posts[0].time).toContain(first);
  });

  test('is never guessed: the file is refused and the option named', async () => {
    await expect(read(file('01/02/2024', '03/04/2024'))).rejects.toThrow(
      /ambiguous.*--date-order dmy or --date-order mdy/,
    );
    expect((await read(file('01/02/2024'), { dateOrder: 'dmy' })).posts[0].time).toContain('2024-02-01');
    expect((await read(file('24/02/01'), { dateOrder: 'ymd' })).posts[0].time).toContain('2024-02-01');
  });

  test('is day first for dates with dots, with a warning', async () => {
    expect(await read(file('01.02.2024'))).toMatchObject({
      posts: [{ time: '2024-02-01T00:00:00.000Z' }],
      warnings: [expect.stringContaining('--date-order')],
    });
  });

  test('rejects a date that contradicts the rest', async () => {
    const { rejects } = await read(file('25/02/2024', '26/02/2024', '02/27/2024'));
    expect(rejects).toEqual([{ line: 4, reason: expect.stringContaining('order dmy') }]);
  });
});

test('any instant comes back from the forms that JavaScript and Twitter write', () => {
  const dates = fc.date({ min: new Date('1900-01-01'), max: new Date('2400-01-01'), noInvalidDate: true });
  const parser = new TimeParser();
  fc.assert(
    fc.property(dates, (date) => {
      const [weekday, day, month, year, clock] = date.toUTCString().replace(',', '').split(' ');
      const second = Math.floor(date.getTime() / 1000) * 1000;
      expect(parser.parse(date.toISOString())).toBe(date.getTime());
      expect(parser.parse(date.toUTCString())).toBe(second);
      expect(parser.parse(`${weekday} ${month} ${day} ${clock} +0000 ${year}`)).toBe(second);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('any text gives a whole number of milliseconds or a reason', () => {
  const pieces = fc.constantFrom(
    ...'2024 13 0 1 99 1700000000 - / . : , T Z + e May Tue PM PDT UTC Asia/Tokyo 年 ('.split(' '),
    ' ',
    '10:30:00',
    '2024-01-31',
  );
  const parser = new TimeParser({ timezone: 'Europe/Berlin' });
  fc.assert(
    fc.property(fc.oneof(fc.string({ unit: pieces, maxLength: 12 }), fc.string({ unit: 'binary' })), (text) => {
      const result = parser.parse(text);
      expect(typeof result === 'string' ? result !== '' : Number.isInteger(result)).toBe(true);
    }),
    { seed: 2, numRuns: 20_000 },
  );
});
