import { expect, test } from 'vitest';
import { notationOf } from '../../dist/files/read/notation.js';
import { readWeight as read } from '../../dist/files/read/weights.js';
import { decimalMarkOf } from '../../dist/values/notation.js';

const readWeight = (value, decimal) => read(value, notationOf('number', { decimal }));

test.each([
  ['1,234,567', 1234567],
  ['1.234.567', 1234567],
  ['1\u00a0234\u202f567', 1234567],
  ["1'234'567", 1234567],
  ['12,34,567', 1234567],
  ['1,234.00', 1234],
  ['1.234,00', 1234],
  ['12.0', 12],
  ['12,0', 12],
  ['7.79115E+05', 779115],
  ['１２', 12],
  ['9007199254740991.0', 2 ** 53 - 1],
  ['', 0],
  [null, 0],
  [12, 12],
])('%j weighs %i under either decimal mark', (value, weight) => {
  expect([readWeight(value, '.'), readWeight(value, ',')]).toEqual([weight, weight]);
});

test.each([
  '-1',
  '12.5',
  '1,23',
  '0.001',
  'n/a',
  '#DIV/0!',
  '0x10',
  '9007199254740992',
  '1e400',
  1.234,
  -1,
  true,
  2n ** 60n,
])('%s is no weight', (value) => {
  for (const mark of '.,') expect(() => readWeight(value, mark)).toThrow(/not a whole number.*--weight/);
});

test('the decimal mark settles what could be either', () => {
  expect([readWeight('12.000', '.'), readWeight('12.000', ','), readWeight('1,234', '.')]).toEqual([12, 12000, 1234]);
  expect(() => readWeight('1.234', '.')).toThrow("--decimal ','");
  expect(decimalMarkOf(['12', '12.000', '1.234.000'])).toBe(',');
  expect(decimalMarkOf(['1,234', '12.0'])).toBe('.');
  expect(decimalMarkOf(['1,234', '12'])).toBeUndefined();
});
