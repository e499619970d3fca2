// How the text of an address, a number or a date is read.
import { isIP } from 'node:net';
import { build } from 'lookaside';
import { describe, expect, test } from 'vitest';
import { built } from '../support/dictionaries.js';
import { failure } from '../support/errors.js';
import { misspell, seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const EVERYTHING = { ip: '::/0', number: '-Infinity', date: new Date(-8.64e15) };

/** Checks that the spellings of each row are one point, and that the rows ascend. */
async function checkAscending(ranges, rows) {
  const entries = rows.map(([first], value) => ({ key: first, to: first, value }));
  const dictionary = await built(file(), entries.toReversed(), { ranges });
  expect(Array.from(dictionary.entries(), ({ value }) => value)).toEqual([...rows.keys()]);
  const found = rows.map((row) => row.map((point) => [point, dictionary.get(point)]));
  expect(found).toEqual(rows.map((row, value) => row.map((point) => [point, value])));
}

async function checkUnreadable(ranges, points) {
  const dictionary = await built(file(), [{ key: EVERYTHING[ranges] }], { ranges });
  expect(points.filter((point) => dictionary.has(point))).toEqual([]);
  for (const key of points.slice(0, 5)) {
    await expect(build(file(), [{ key }], { ranges })).rejects.toEqual(failure('BAD_INPUT', 'row 1: the key'));
  }
}

describe('addresses', () => {
  test('are one whatever their spelling', () =>
    checkAscending('ip', [
      ['::', '0:0:0:0:0:0:0:0', '::0.0.0.0'],
      ['::1', '0000::0001', '[::1]', '[::1]:443', '::1/128'],
      ['::1:0:0', 2 ** 32, '4294967296'],
      ['0.0.0.0', 0, '0', 0n, '::ffff:0:0'],
      ['1.2.3.4', ' 1.2.3.4\r', '::ffff:1.2.3.4', '::FFFF:102:304', 16909060, '16909060', 281470698652420n],
      ['10.1.2.3', '10.1.2.3/32', '10.1.2.3:55220', '[::ffff:10.1.2.3]:80'],
      ['255.255.255.255', 2 ** 32 - 1],
      ['1::', '1:0:0:0:0:0:0::', 1n << 112n, 2 ** 112],
      ['fe80::1', 'fe80::1%eth0', Buffer.from('FE80::1')],
      ['ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff', 2n ** 128n - 1n],
    ]));

  test('are refused where they are none', () =>
    checkUnreadable('ip', [
      ...['', '1.2.3', '010.1.1.1', 2n ** 128n, new Date(0), '1.2.3.4/31', '1.2.3.4:', '[::1', '1.2.3.4\0'],
      ...['1.2.3.4:65536', '12:30', '[5]', '[::1]x', '1.2.3.4, 5.6.7.8', '1.2.3.4:80, 5.6.7.8'],
      ...[-1, 1.5, Number.NaN, '1e3', '9'.repeat(60), '１.2.3.4', 'fe80::1%', '\ud800'],
    ]));

  test('are readable just where Node.js finds them so', async () => {
    const random = seeded(4);
    const bases = ['1.22.255.0', '1:2:3:4:5:6:7:8', 'a:b::ffff', '::ffff:1.2.3.4', '1:2:3:4:5:6:1.2.3.4', '::', '1::8'];
    const texts = Array.from({ length: 20_000 }, () => misspell(bases[random(7)], random(4), random, [...'::.016fg']));
    const dictionary = await built(file(), ['::/0'], { ranges: 'ip' });
    const found = dictionary.getMany(texts);
    const isReadable = (text) => isIP(text.replace(/^([\d.]+):\d{1,4}$/, '$1')) > 0 || /^\d+$/.test(text);
    expect(texts.filter((text, i) => (found[i] ?? false) !== isReadable(text))).toEqual([]);
  });
});

describe('numbers', () => {
  test('order by their exact value', () =>
    checkAscending('number', [
      ['-Infinity', -Infinity, '-inf'],
      ['-1e400'],
      ['-10.01'],
      ['-10', '-1e1', -10n],
      ['-0.001', -0.001],
      ['0', -0, '-0.0', '0e9', '.0', 0n],
      ['5e-324', Number.MIN_VALUE],
      ['0.1', 0.1, '.1', '+0.10', '1E-1', ' 0.1 '],
      ['0.10000000000000000001'],
      ['7', '007', '7.', '70e-0000000000001'],
      ['9007199254740992', 2 ** 53],
      ['9007199254740993', 2n ** 53n + 1n, '9.007199254740993e15'],
      ['18446744073709551616', 2 ** 64, 2n ** 64n],
      ['18446744073709552000'],
      ['1e400', 10n ** 400n],
      ['Infinity', Infinity],
    ]));

  test('are refused where they are none', () =>
    checkUnreadable('number', [
      ...[
        '',
        Number.NaN,
        '1,5',
        new Date(0),
        '1e99999999',
        '1 000',
        '.',
        '-',
        'e5',
        '1e',
        '1e+',
        '--1',
        '0x10',
        '1.2.3',
      ],
      ...['1e9999999999', '5%', '1n', '\x01n5'],
    ]));
});

describe('dates', () => {
  test('are one whatever their spelling', () =>
    checkAscending('date', [
      ['-infinity', '-Infinity'],
      [new Date(-8.64e15), '-271821-04-20'],
      ['0001-01-01T00:00Z', '0001-01-01'],
      ['1969-12-31T23:59:59.999Z', new Date(-1)],
      ['2016-12-31T23:59:59.999999999Z', '2016-12-31T23:59:60Z', '2016-12-31 23:59:59.9999999999'],
      ['2021-01-03T00:00Z', '2020-W53-7', '2020W537', '2021-003', '2021003'],
      ['2024-01-01T00:00Z', '2024', '2024-01', '2024-W01', 'Jan 2024', '2023-12-31T24:00', '1/1/2024'],
      [
        ...['2024-01-15T00:00Z', '2024-01-15', '20240115', 20240115, '2024/1/15', '2024.01.15', '15.01.2024'],
        ...['01/15/2024', '15-01-2024', '15 Jan 2024', '15-JAN-2024', 'January 15th, 2024', 'Monday, 15 January 2024'],
        ...['2024-01-15 12:00 AM', '2024-01-14T19:00-05:00', '2024-01-15Z', '2024-1-15', '15. Jan. 2024'],
        ...['Montag, 15. Januar 2024', 'lundi 15 janvier 2024', '15-janv.-2024'],
      ],
      [
        ...['2024-01-15T13:30:00Z', '2024-01-15 13:30', '20240115T133000Z', '2024-01-15t13,5z', '1/15/2024, 1:30 pm'],
        ...['2024-01-15 14:30:00+01', '2024-01-15T19:00+0530', '2024-01-15T14:30+01:00[Europe/Warsaw]'],
        ...['Mon, 15 Jan 2024 13:30:00 GMT', 'Mon Jan 15 2024 14:30:00 GMT+0100 (Central European Standard Time)'],
        ...['15/Jan/2024:08:30:00 -0500', 'Mon Jan 15 13:30:00 UTC 2024', '2024-01-15 13:30:00.000 UTC'],
        ...[
          '2024-01-15 13:30:00 +0000 UTC',
          '2024-01-15 14:30:00 +0100 CET m=+0.0001',
          '2024-01-15 16:30:00 +0300 +03',
        ],
        ...['20240115133000', '20240115143000.0+0100', '1/15/2024, 1:30\u202fPM', '15\u00a0Jan\u00a02024 at 1.30 p.m.'],
        ...['15.01.2024 13.30', '15.1.2024 13.30.00', '15.01.2024 um 13:30 Uhr', '15/01/2024 à 13h30'],
        ...['2024-01-15T13.5', 'Mon Jan 15 13:30:00 UTC  2024', '2024-01-15T13.30.00', '2024-01-15-13.30.00.000000'],
      ],
      ['2024-01-15T13:30:00.000001Z'],
      ['2024-02-29T00:00Z', '29 Feb 2024', '2024-060', '29 FÉVR. 2024'],
      ['2024-03-01T00:00Z', 'Mar 1 2024', '1er mars 2024', '1. März 2024', '01. Mrz 2024'],
      [new Date(8.64e15), '+275760-09-13T00:00:00.000Z'],
      ['infinity', '+Infinity'],
    ]));

  test('are refused where they are none, or could be two', () =>
    checkUnreadable('date', [
      ...['', '01/02/2024', '2023-02-29', new Date(Number.NaN), 1700000000, '1.2.2024', '15/01/24', '24-01-15', 45306],
      ...['2024-13-01', '2024-00-10', '2024-01-32', '2023-366', '2024-W53', '2024-01-15T24:01', '2024-01-15T10:60'],
      ...['2024-01-15T', '2024-01-15 10:00 CST', '2024-01-15 10:00 [Europe/Warsaw]', '2024-01-15 13:00 pm', '-2024'],
      ...['Tue, 15 Jan 2024', '15 Foo 2024', 'today', '10:00', '2024-01T10:00', '2024-01-15 x', '2024-01-15T10:00+25'],
      ...['15.01.2024 10.5', '15 jui 2024', '1700000000000', '2024-01-15 1:00 +01 pm', '2024-01-15 10:00 UTC CET'],
    ]));

  test('agree with the engine on every day of four centuries', async () => {
    const days = Array.from({ length: 146_097 }, (_, day) => new Date((day - 40_000) * 86_400_000));
    const entries = days.map((key, value) => ({ key, to: key, value }));
    const dictionary = await built(file(), entries, { ranges: 'date' });
    const found = dictionary.getMany(days.map((day, i) => (i % 3 ? day.toISOString() : day.toUTCString())));
    expect(days.filter((_, i) => found[i] !== i)).toEqual([]);
  });
});
