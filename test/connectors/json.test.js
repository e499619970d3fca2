import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseJson, stringifyJson } from '../../dist/connectors/json.js';
import { failure } from '../support/errors.js';

test('an integer is a bigint exactly where a number would round it', () => {
  const text = '[9007199254740991, 9007199254740992, -9007199254740993, 0.12345678901234567890, 12345678901234567e1]';
  expect(parseJson(text)).toEqual([2 ** 53 - 1, 2n ** 53n, -(2n ** 53n) - 1n, ...JSON.parse(text).slice(3)]);
});

test('digits inside strings are left alone', () => {
  const text = String.raw`{"12345678901234567890": "\" 12345678901234567890 \\", "n": 12345678901234567890}`;
  expect(parseJson(text)).toEqual({ '12345678901234567890': '" 12345678901234567890 \\', n: 12345678901234567890n });
  expect(() => parseJson('{12345678901234567890: 1}')).toThrow(SyntaxError);
});

test('JSON values come back as the built-in functions give them, beside a big integer', () => {
  const property = fc.property(fc.jsonValue({ stringUnit: 'binary' }), fc.bigInt({ min: 2n ** 53n }), (value, big) => {
    expect(parseJson(stringifyJson([value, big, -big]))).toEqual([JSON.parse(JSON.stringify(value)), big, -big]);
  });
  fc.assert(property, { seed: 8, numRuns: 300 });
});

test('dates and bytes become text, and undefined goes as in JSON.stringify', () => {
  const value = { at: new Date(0), raw: Uint8Array.of(1, 255).subarray(1), gone: undefined, list: [undefined] };
  expect(stringifyJson(value)).toBe('{"at":"1970-01-01T00:00:00.000Z","raw":"/w==","list":[null]}');
});

test('what JSON would lose is refused', () => {
  const cycle = [];
  cycle.push(cycle);
  for (const value of [Infinity, new Date(Number.NaN), new Set([1]), () => {}, cycle]) {
    expect(() => stringifyJson({ value })).toThrow(failure('BAD_INPUT'));
  }
});
