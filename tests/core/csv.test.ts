import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { csvLine } from '../../core/csv/csv-line.ts';
import { sqlCsvLines } from '../../core/csv/sql-csv.ts';

test.each(['=1+1', '+1', '-cmd', '@SUM(A1)', '\t=1', ' =1', '＝1'])('keeps %j from running as a formula', (text) => {
  expect(Papa.parse(csvLine([text, 'x']), { delimiter: ',' }).data[0]).toEqual([`'${text}`, 'x']);
});

test('leaves negative numbers as numbers and missing values empty', () => {
  expect(csvLine([-0.5, -7n, null, undefined, true])).toBe('-0.5,-7,,,true\n');
});

test('quotes whatever a spreadsheet could split on', () => {
  expect(csvLine(['a,b', 'a;=b', 'say "hi"', 'two\nlines'])).toBe('"a,b","a;=b","say ""hi""","two\nlines"\n');
});

test('writes a record of one empty cell as more than a blank line', () => {
  expect(csvLine([null])).toBe('""\n');
});

test.each([
  ['HUGEINT', '-170141183460469231731687303715884105727', '-170141183460469231731687303715884105727'],
  ['DECIMAL(38,10)', '-12345678901234567890.0123456789', '-12345678901234567890.0123456789'],
  ['BIGNUM', '-99999999999999999999', '-99999999999999999999'],
  ['VARCHAR', '-5', "'-5"],
  ['DOUBLE', '-Infinity', "'-Infinity"],
  ['BIGINT[]', [-1, 2], '"[-1,2]"'],
])('writes a query result of type %s so that only numbers are numbers', (type, value, cell) => {
  expect(sqlCsvLines({ columns: ['n'], types: [type], rows: [[value]] })).toEqual(['n\n', `${cell}\n`]);
});
