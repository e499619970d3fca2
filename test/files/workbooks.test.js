import { open } from 'lookaside';
import { buildFromFiles } from 'lookaside/files';
import { describe, expect, test } from 'vitest';
import { folder, lookaside } from '../cli/run.js';
import { failure } from '../support/errors.js';
import { days, shown, workbook, workbookParts, zip } from './packing.js';
import { recordsOf } from './support.js';

const { path, file } = folder();
const HEADER = '<row><c t="str"><v>k</v></c></row>';

const read = (bytes, options) => recordsOf(file('book.xlsx', bytes), { skip: 0, ...options });
const cellsOf = async (bytes) => (await read(bytes)).records.map(({ k }) => k);

test.each([
  ['yyyymmdd', 45306, '2024-01-15'],
  ['hhmm', 45306.5, '2024-01-15T12:00:00'],
  ['yyyy-mm-ddThh:mm:ss', 45306.5, '2024-01-15T12:00:00'],
  ['[$-411]ggge"年"m"月"d"日"', 45306, '2024-01-15'],
  ['[$-x-sysdate]dddd\\, mmmm dd\\, yyyy;@', 45306, '2024-01-15'],
  ['d/m/bbbb', 45306, '2024-01-15'],
  ['mm:ss.00', 1.25 / 86400, '00:00:01.250'],
  ['[h]:mm', 37.5 / 24, '37:30:00'],
  ['[mm]:ss', -1 / 16, '-01:30:00'],
  ['00000', 2134, '02134'],
  ['00000', 1234567, '1234567'],
  ['00000\\-0000', 21341234, '02134-1234'],
  ['0#" "##" "##" "##" "##', 123456789, '01 23 45 67 89'],
  ['00000', 1.5, '1.5'],
  ['0%', 0.3, '0.3'],
  ['0.0 "days"', 3, '3'],
  ['0.0 m', 3, '3'],
  ['[Red]General', 3, '3'],
  ['#,##0_);\\(#,##0\\)', 3000, '3000'],
])('the format %s makes %d %s', async (code, number, text) => {
  expect(await cellsOf(workbook({ A: [['k'], [shown(number, 1)]] }, { formats: [code] }))).toEqual([text]);
});

test.each(['1', 'true'])('date1904="%s" moves the dates and leaves the times', async (yes) => {
  const book = workbook({ A: [['k'], [days(43844)], [days(0.5)]] }, { settings: `<workbookPr date1904="${yes}"/>` });
  expect(await cellsOf(book)).toEqual(['2024-01-15', '12:00:00']);
});

test.each([
  ['<c t="d"><v>2024-01-15T00:30:00</v></c>', '2024-01-15T00:30:00'],
  ['<c t="d"><v>2024-01-15T00:00:00.000Z</v></c>', '2024-01-15'],
  ['<c t="d"><v>10:10:10</v></c>', '10:10:10'],
  ['<c t="inlineStr"><is><t><![CDATA[a <&amp;> b]]></t></is></c>', 'a <&amp;> b'],
  ['<c t="inlineStr"><is><t>&#x1F600;&#233;&amp;lt;_x000D_\r\n_x005F_x0041_</t></is></c>', '😀é&lt;\r\n_x0041_'],
  ['<x:c t="inlineStr"><x:is><x:t>a</x:t><x:r><x:t> b</x:t></x:r></x:is></x:c>', 'a b'],
  ['<c t="s"><v>1</v></c>', '東京'],
])('%s, in a row without a number, is %j', async (cell, text) => {
  const strings = ['', '<t>東京</t><rPh><t>トウキョウ</t></rPh>'];
  expect(await cellsOf(workbook({ A: `${HEADER}<row>${cell}</row>` }, { strings }))).toEqual([text]);
});

test.each([
  ['backslashes', (name) => name.replaceAll('/', '\\')],
  ['another case', (name) => name.replace('sheet1', 'Sheet1')],
  ['no folder', (name) => name.replace('xl/', '')],
])('parts may be named with %s', async (_, rename) => {
  const parts = Object.entries(workbookParts({ A: [['k'], ['a']] })).map(([name, xml]) => [rename(name), xml]);
  expect(await cellsOf(zip({ '[Content_Types].xml': '<Types/>', ...Object.fromEntries(parts) }))).toEqual(['a']);
});

test.each(['Oslo', '</sheetData>', '"22"'])('a changed byte in %s is CORRUPT', async (text) => {
  const book = zip(workbookParts({ A: [['k'], ['Oslo']] }), { level: 0 });
  book[book.indexOf(text) + 2] ^= 1;
  await expect(read(book)).rejects.toEqual(failure('CORRUPT', 'checksum'));
});

test.each([
  ['<row><c><f>1+1</f><v/></c></row>', {}, ['a formula that was saved without its result']],
  ['<row><c r="A2"><f>1+1</f><v>0</v></c></row>', { settings: '<calcPr fullCalcOnLoad="1"/>' }, ['in A2, a formula']],
  ['<row><c><f>1-1</f><v>0</v></c><c t="str"><f>""</f><v/></c></row>', {}, []],
  ['', { afterRows: '<mergeCell ref="A2:A3"/><mergeCell ref="A4:A5"/>' }, ['A2:A3 and 1 other place, merged cells']],
  ['', { afterRows: '<mergeCell ref="A1:C1"/>' }, []],
])('cells that lack what they show get a warning (%#)', async (rows, extras, expected) => {
  const { warnings } = await read(workbook({ A: HEADER + rows }, extras));
  expect(warnings).toEqual(expected.map((text) => expect.stringContaining(text)));
});

describe('of several sheets', () => {
  const sheets = { Lists: [['k'], ['old']], Notes: [['k'], ['new']], Data: [['id'], ['7']] };

  test('the first that is visible is read', async () => {
    expect(await cellsOf(workbook(sheets, { hidden: 'Lists' }))).toEqual(['new']);
  });

  test('an error names the others', async () => {
    const book = file('later.xlsx', workbook(sheets));
    await buildFromFiles(path('ids.dict'), book, { key: 'id', sheet: 'Data' });
    for (const args of [
      ['build', book, '--key', 'id', '-o', path('a')],
      ['enrich', book, '--on', 'id', '--dict', path('ids.dict')],
    ]) {
      expect((await lookaside(args)).err).toContain('The sheet "Lists" was read; --sheet also takes "Notes", "Data".');
    }
  });

  test('and so does an empty one', async () => {
    expect((await read(workbook({ Empty: [], ...sheets }))).warnings).toEqual([expect.stringContaining('"Data"')]);
  });
});

test.each(['To', 2])('in the column %j, a range ends at the midnight that is shown', async (to) => {
  const rows = [
    ['from', 'to', 'seen'],
    [days(45292), days(45293), days(45292)],
    [days(45300), shown(45301, 1), days(45300)],
  ];
  const book = file('ranges.xlsx', workbook({ A: rows }, { formats: ['dd/mm/yyyy'] }));
  await buildFromFiles(path(`${to}.dict`), book, { ranges: 'date', to, value: 'seen' });
  const ranges = open(path(`${to}.dict`));
  const points = ['2024-01-02T00:00', '2024-01-02T00:01', '2024-01-10T23:59'];
  expect(ranges.getMany(points)).toEqual(['2024-01-01', undefined, '2024-01-09']);
  ranges.close();
});
