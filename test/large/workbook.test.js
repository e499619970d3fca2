import { expect, test } from 'vitest';
import { folder } from '../cli/run.js';
import { workbook } from '../files/packing.js';
import { recordsOf } from '../files/support.js';
import { failure } from '../support/errors.js';

const { file } = folder();

test('a workbook whose gaps would fill gigabytes is a LIMIT', async () => {
  const rows = `<row><c r="XFD1"><v>1</v></c></row>${'<row><c><v>1</v></c></row>'.repeat(500_000)}`;
  const far = file('far.xlsx', workbook({ A: rows }));
  await expect(recordsOf(far, { signal: AbortSignal.timeout(50) })).rejects.toThrow('timeout');
  await expect(recordsOf(far)).rejects.toEqual(failure('LIMIT', '200 times its size'));
});

test.each([
  [`<row>${'<c t="s"><v>0</v></c>'.repeat(100)}</row>`, 'a row of more than 64 MiB'],
  ['<row><c t="s"><v>0</v></c></row>'.repeat(300), '200 times its size'],
])('a long string that many cells share is a LIMIT (%#)', async (rows, message) => {
  const bomb = file('bomb.xlsx', workbook({ A: rows }, { strings: [`<t>${'a'.repeat(2 ** 20)}</t>`] }));
  await expect(recordsOf(bomb)).rejects.toEqual(failure('LIMIT', message));
});

test('a long sheet is read whole', async () => {
  const rows = Array.from({ length: 300_000 }, (_, row) => [`key ${row}`, row, 'é']);
  const { records } = await recordsOf(file('full.xlsx', workbook({ A: [['k', 'n', 't'], ...rows] })));
  expect([records.length, records.at(-1)]).toEqual([300_000, { k: 'key 299999', n: '299999', t: 'é' }]);
});
