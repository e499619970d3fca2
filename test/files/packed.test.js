import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { folder } from '../cli/run.js';
import { inPieces } from '../records/read.js';
import { failure } from '../support/errors.js';
import { days, workbook, zip, zstd } from './packing.js';
import { builtFrom, recordsOf } from './support.js';

const { file } = folder();
const CSV = 'k\nŁódź\nOslo\n';
const RECORDS = [{ k: 'Łódź' }, { k: 'Oslo' }];
/** `CSV` as the zstd command packs it, with a checksum. */
const CHECKED = Buffer.from('28b52ffd04587900006b0ac581c3b364c5ba0a4f736c6f0a7b696dd5', 'hex');

/** `archive` with every file claiming to unpack to `size` bytes. */
function claiming(archive, size) {
  for (let at = archive.indexOf('PK\x01\x02'); at >= 0; at = archive.indexOf('PK\x01\x02', at + 1)) {
    archive.writeUInt32LE(size, at + 24);
  }
  return archive;
}

describe('an archive', () => {
  test.each([
    ['a.zip', zip({ 'a.csv': CSV })],
    ['stored.zip', zip({ 'a.csv': CSV }, { level: 0 })],
    ['mac.zip', zip({ 'out/': '', 'out/a.csv': CSV, '__MACOSX/out/._a.csv': 'x', 'readme.txt': 'x' })],
    ['absolute.zip', zip({ '/home/u/a.csv': CSV })],
    ['parent.zip', zip({ '../a.csv': CSV, './readme.txt': 'x' })],
    ['twice.zip', zip({ 'a.csv.gz': gzipSync(CSV) })],
    ['a.csv.zst', zstd(CSV)],
    ['frames.csv.zst', Buffer.concat([zstd('k\n', 'Łódź', 2), zstd('Oslo\n')])],
    ['skippable.csv.zst', Buffer.concat([Buffer.from('5e2a4d18020000006869', 'hex'), zstd(CSV)])],
    ['checked.csv.zst', CHECKED],
  ])('%s is read as what it holds', async (name, bytes) => {
    expect(await recordsOf(file(name, bytes))).toEqual({ records: RECORDS, warnings: [] });
    expect((await recordsOf(inPieces(bytes, 7), { format: 'csv' })).records).toEqual(RECORDS);
  });

  const altered = Buffer.from(zip({ 'a.csv': CSV }, { level: 0 }).toString('latin1').replace('Oslo', 'Oslu'), 'latin1');
  test.each([
    [zip({ 'a.csv': CSV, 'b.csv': CSV }), 'BAD_FORMAT', '"a.csv", "b.csv"'],
    [zip({}), 'BAD_FORMAT', 'has none'],
    [zip({ mimetype: 'x', 'META-INF/manifest.xml': '' }), 'BAD_FORMAT', 'other than .xlsx'],
    [zip({ 'a.csv': CSV }).subarray(0, -9), 'CORRUPT', 'ZIP'],
    [altered, 'CORRUPT', 'checksum'],
    [claiming(zip({ 'a.csv': CSV }), 3), 'CORRUPT', 'ZIP'],
    [zstd(CSV).subarray(0, -2), 'CORRUPT', 'zstd'],
    [Buffer.from(CHECKED.toString('latin1').replace('Oslo', 'Oslu'), 'latin1'), 'CORRUPT', 'checksum'],
    [zstd(CSV).fill(21 << 3, 5, 6), 'LIMIT', 'window above 128 MiB'],
    [claiming(zip({ 'a.csv': CSV }), 2 ** 30), 'LIMIT', '256 MiB and 200 times'],
    [claiming(workbook({ A: [['k']] }), 2 ** 30), 'LIMIT', '256 MiB and 200 times'],
    [zstd(...Array(3000).fill(2 ** 17)), 'LIMIT', '256 MiB and 200 times'],
  ])('that cannot be read is refused (%#)', async (bytes, code, message) => {
    await expect(recordsOf(file('bad', bytes))).rejects.toEqual(failure(code, message));
  });

  test('whose damage first shows as a bad row is CORRUPT', async () => {
    const packed = zip({ 'a.csv': `k,v\n${'a,1\n'.repeat(300)}b,2x3\n${'c,4\n'.repeat(400_000)}` }, { level: 0 });
    packed.write(',', packed.indexOf('2x3') + 1);
    await expect(recordsOf(file('late.zip', packed))).rejects.toEqual(failure('CORRUPT', 'checksum'));
  });
});

test.each([
  ['k\r\na\r\n\x1a', ['a']],
  ['k\r\na\x1a\x1a\x1a', ['a']],
  ['k\na\x1a\x1ab\n', ['a\x1a\x1ab']],
])('Ctrl-Z at the end of %j is no part of the text', async (text, keys) => {
  for (const input of [file('dos.csv', text), inPieces(Buffer.from(text), 1)]) {
    expect((await recordsOf(input, { format: 'csv' })).records).toEqual(keys.map((k) => ({ k })));
  }
});

test.each([
  [gzipSync(`${'a.csv'.padEnd(257, '\0')}ustar\x0000`.padEnd(512, '\0') + CSV), 'a tar archive'],
  ['<!DOCTYPE html>\n<html><body>Not found</body></html>\n', 'an HTML page'],
  ['\ufeff\n<HTML>\n<body>', 'an HTML page'],
  ['<?xml version="1.0"?>\n<a/>', 'XML'],
  ['version https://git-lfs.github.com/spec/v1\noid sha256:1\n', 'Git LFS'],
  ['Obj\x01\x04\x16avro.schema', 'Avro'],
])('what holds no records is refused by its name (%#)', async (content, name) => {
  await expect(builtFrom(file('download.csv', content))).rejects.toEqual(failure('BAD_FORMAT', name));
});

test('a list of tags is read once its format is given', async () => {
  expect((await builtFrom(file('tags', '<html>\n<p>\n'), { format: 'lines' })).entries).toHaveLength(2);
});

describe('a workbook', () => {
  const book = () =>
    file(
      'book.xlsx',
      workbook({
        Staff: [
          [null, 'Staff, by id'],
          [],
          [null, 'id', 'note', 'share', 'since', 'active'],
          [null, '007', 'a; "b",\nc', 0.1 + 0.2, days(45322), true],
          [null, 8, null, 1e-7, days(45322 + 45296 / 86400), false],
          [null, 'Łódź', null, 1234567890123456, days(0.5)],
          [null, 'old', null, null, days(1)],
        ],
        'Other Sheet': [['k'], ['x']],
      }),
    );

  test('gives its first sheet as a table of text', async () => {
    expect(await recordsOf(book())).toEqual({
      records: [
        { id: '007', note: 'a; "b",\nc', share: '0.3', since: '2024-01-31', active: 'TRUE' },
        { id: '8', note: '', share: '1e-7', since: '2024-01-31T12:34:56', active: 'FALSE' },
        { id: 'Łódź', note: '', share: '1234567890123456', since: '12:00:00', active: '' },
        { id: 'old', note: '', share: '', since: '1900-01-01', active: '' },
      ],
      warnings: [expect.stringContaining('1 row above its header')],
    });
  });

  test.each(['other sheet', 2])('gives the sheet %j', async (sheet) => {
    expect((await builtFrom(book(), { sheet })).entries).toEqual([['x', true]]);
  });

  test('lists its sheets for one that it lacks', async () => {
    await expect(recordsOf(book(), { sheet: 'Sales' })).rejects.toEqual(failure('BAD_INPUT', '"Staff", "Other Sheet"'));
  });

  test('passes over a chart, unless that is asked for', async () => {
    const charted = file('charted.xlsx', workbook({ Chart: null, Data: [['k'], ['a']] }));
    expect((await recordsOf(charted)).records).toEqual([{ k: 'a' }]);
    await expect(recordsOf(charted, { sheet: 1 })).rejects.toEqual(failure('BAD_INPUT', 'is a chart'));
  });

  test('that is broken is refused', async () => {
    const broken = file('broken.xlsx', zip({ 'xl/workbook.xml': '<workbook' }));
    await expect(recordsOf(broken)).rejects.toEqual(failure('BAD_FORMAT', 'cannot be read as a workbook'));
  });
});
