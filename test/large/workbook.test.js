import { expect, test } from 'vitest';
import { folder } from '../cli/run.js';
import { workbook } from '../files/packing.js';
import { recordsOf } from '../files/support.js';
import { failure } from '../support/errors.js';

const { file } = folder();

test('a workbook with a cell far beyond its table is a LIMIT, and can be stopped before that', async () => {
  const far = file('far.xlsx', workbook({ A: '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>' }));
  await expect(recordsOf(far, { signal: AbortSignal.timeout(300) })).rejects.toThrow('timeout');
  await expect(recordsOf(far)).rejects.toEqual(failure('LIMIT', 'far beyond the table'));
});

test('a long sheet is read within the heap that its size allows', async () => {
  const rows = Array.from({ length: 300_000 }, (_, row) => [`key ${row}`, row, 'é']);
  const { records } = await recordsOf(file('full.xlsx', workbook({ A: [['k', 'n', 't'], ...rows] })));
  expect([records.length, records.at(-1)]).toEqual([300_000, { k: 'key 299999', n: '299999', t: 'é' }]);
});
