import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { read } from './read.js';

const TEXT = 'name\tnote\nKraków\t€5 “Straß”\n東京\t🙂\n';
const ROWS = [
  ['Kraków', '€5 “Straß”'],
  ['東京', '🙂'],
];
const FILLER = 'plain\trow\n'.repeat(20_000);
const mixed = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

describe.each([1, 3, 65536])('in pieces of %i bytes', (pieces) => {
  test.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])(
    '%s with a byte-order mark',
    async (encoding) => {
      const result = await read(iconv.encode(TEXT, encoding, { addBOM: true }), { pieces });
      expect(result).toEqual({ columns: ['name', 'note'], rows: ROWS, warnings: [] });
    },
  );

  test.each(['utf-8', 'utf-16le', 'utf-16be'])('%s without one', async (encoding) => {
    expect((await read(iconv.encode(TEXT, encoding), { pieces })).rows).toEqual(ROWS);
  });

  test('gzip, in several members', async () => {
    const bytes = iconv.encode(TEXT, 'utf-16le', { addBOM: true });
    const packed = mixed(gzipSync(bytes.subarray(0, 9)), gzipSync(bytes.subarray(9)));
    expect((await read(packed, { pieces })).rows).toEqual(ROWS);
  });

  test('a named encoding of several bytes a character', async () => {
    const { rows } = await read(iconv.encode('a\tb\n東京\t表ソ\n', 'shift_jis'), { pieces, encoding: 'shift_jis' });
    expect(rows).toEqual([['東京', '表ソ']]);
  });
});

describe('legacy code pages', () => {
  test.each(['', FILLER])('windows-1252 is assumed and announced, however late it shows', async (filler) => {
    const { rows, warnings } = await read(iconv.encode(`name\tnote\n${filler}Kraków\t€5 “Straß”\n`, 'windows-1252'));
    expect(rows.at(-1)).toEqual(ROWS[0]);
    expect(warnings).toEqual([expect.stringMatching(/windows-1252.*"Kraków".*--encoding/)]);
  });

  test.each([
    ['windows-1251', 'Москва'],
    ['gbk', '北京市'],
    ['shift_jis', '東京都渋谷区'],
    ['euc-kr', '서울특별시'],
  ])('%s is not taken for it', async (encoding, name) => {
    const bytes = iconv.encode(`a\tb\n${name}\t1\n`, encoding);
    await expect(read(bytes)).rejects.toEqual(failure('BAD_INPUT', /line 2: .*`encoding: /));
    expect((await read(bytes, { encoding })).rows).toEqual([[name, '1']]);
  });
});

describe('damage is refused with its line', () => {
  test.each([
    ['a late stray byte in UTF-8', mixed(TEXT, FILLER, 'caf', [0xe9], '\t1\n'), /line 20004: the byte 0xE9 in "caf/],
    [
      'a stray byte before the UTF-8',
      mixed('a\tb\ncaf', [0xe9], '\t1\n', FILLER, 'Kraków\t2\n'),
      /line 20003: .*"café"/,
    ],
    ['a last character cut short', Buffer.from(TEXT).subarray(0, -2), /line 3: the byte 0xF0/],
    ['half a pair in UTF-16', Buffer.from('\ufeffa\tb\nx\ud83d\t1\n', 'utf16le'), /line 2: .* not valid utf-16le/],
    [
      'UTF-16 cut inside a character',
      Buffer.from('\ufeffa\tb\nx\ty', 'utf16le').subarray(0, -1),
      /line 2: .* cut short/,
    ],
  ])('%s', async (_, bytes, message) => {
    await expect(read(bytes)).rejects.toEqual(failure('BAD_INPUT', message));
  });

  test('a byte that the named encoding lacks', async () => {
    const bytes = mixed('a\tb\nx', [0xe9], '\t1\n');
    for (const encoding of ['utf-8', 'ascii']) {
      await expect(read(bytes, { encoding })).rejects.toEqual(failure('BAD_INPUT', 'line 2'));
    }
  });
});

describe('other files', () => {
  test('a gzip file cut short is refused', async () => {
    await expect(read(gzipSync(FILLER).subarray(0, -9))).rejects.toEqual(failure('CORRUPT', 'incomplete gzip'));
  });

  test.each([['\x89PNG\r\n\x1a\n\0\0\0\rIHDR', 'not text']])('%j is named for what it is', async (start, message) => {
    await expect(read(Buffer.from(start, 'latin1'))).rejects.toEqual(failure('BAD_FORMAT', message));
  });

  test('a missing file is named', async () => {
    await expect(read('', { path: 'no-such.csv' })).rejects.toEqual(failure('NOT_FOUND', 'no-such.csv'));
  });
});
