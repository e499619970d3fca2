import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { Packr } from 'msgpackr';
import { describe, expect, test } from 'vitest';
import '../../dist/addon.js';
import { expand } from '../../dist/values/codecs.js';
import { unpackPlain } from '../../dist/values/message-pack/plain-reader.js';
import { bytesOf } from './fixtures.js';

const unpackHex = (hex) => unpackPlain(bytesOf(hex.replaceAll(' ', ''), 'hex'));

describe('plain MessagePack', () => {
  test('reads what another library writes', () => {
    const packr = new Packr({ useRecords: false, variableMapSize: true });
    const property = fc.property(fc.json({ stringUnit: 'grapheme' }), (json) => {
      const value = JSON.parse(JSON.stringify(JSON.parse(json)));
      expect(unpackPlain(packr.pack(value))).toEqual(value);
    });
    fc.assert(property, { seed: 4, numRuns: 300 });
  });

  test('keeps __proto__ as an own field', () => {
    const value = unpackHex(`81 a9 ${Buffer.from('__proto__').toString('hex')} 81 a1 61 01`);
    expect(Object.entries(value)).toEqual([['__proto__', { a: 1 }]]);
    expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
  });

  test.each([
    ['cf 001fffffffffffff', 2 ** 53 - 1],
    ['cf 0020000000000000', 2n ** 53n],
    ['d3 ffe0000000000001', 1 - 2 ** 53],
    ['d3 8000000000000000', -(2n ** 63n)],
    ['ca 7fc00000', Number.NaN],
    ['a4 efbbbf78', '\ufeffx'],
    ['a2 ff61', Uint8Array.of(0xff, 0x61)],
    ['82 a161 01 a161 02', { a: 2 }],
  ])('reads %s', (hex, value) => expect(unpackHex(hex)).toStrictEqual(value));

  test.each(['', 'dd ffffffff 01', 'db ffffffff', '01 02', '81 01 02', 'c1'])('refuses "%s"', (hex) => {
    expect(() => unpackHex(hex)).toThrow(Error);
  });
});

test.each([
  ['zlib', 1, deflateSync(Buffer.alloc(2000)), /larger than 1000/],
  ['Snappy', 2, bytesOf('ffffffff0f0061', 'hex'), /claims 4294967295 bytes/],
  ['zstd', 3, bytesOf('28b52ffda0ffffff7f010000', 'hex'), /claims 2147483647 bytes/],
])('%s expands no further than the limit', (_name, codec, block, reason) => {
  expect(() => expand(codec, block, 1000)).toThrow(reason);
});
