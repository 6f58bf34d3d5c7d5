import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { csvLine } from '../../core/csv.ts';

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
