import { expect, test } from 'vitest';
import { ByteWriter } from '../../dist/values/byte-writer.js';
import { isPlainPlace, spellPlace, writeUsualPlace } from '../../dist/values/notation.js';
import { built } from '../support/dictionaries.js';
import { misspell, seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const file = scratch();

test.each([
  ['1.234,5', ',', '1234.5'],
  ['1,234.5', ',', '1234.5'],
  ['−1\u202f234,5\u00a0€', '.', '-1234.5'],
  ['($1,234.00)', '.', '-1234.00'],
  [',5', '.', '.5'],
  ['1,5E-3', '.', '1.5E-3'],
  ['0.123', ',', '0.123'],
  ['1$5', '.', '1$5'],
  ['1,2,3', '.', '1,2,3'],
  ['-inf', ',', '-inf'],
])('%j under %j is %j', (text, decimal, spelled) => {
  expect(spellPlace(text, { kind: 'number', decimal, basis: 'given' }, () => undefined)).toBe(spelled);
});

test.each([
  ['number', '-Infinity', ['-1.234.567,89', '1,234.5', '12.000', '0,125', '77']],
  ['date', '-infinity', ['01.02.2024', '13/02/2024 10:30', '02/13/2024', '2024-01-02', '1/2/24']],
])('the ways of reading a %s without a string agree with the one with', async (kind, least, bases) => {
  const random = seeded(5);
  const out = new ByteWriter(64);
  const pairs = [];
  for (let round = 0; round < 20_000; round++) {
    const text = misspell(bases[random(bases.length)], random(3), random, [...'0123.,/- ']);
    const [decimal, dateOrder] = ['.,'[random(2)], ['dmy', 'mdy', undefined][random(3)]];
    const notation = { kind, decimal, dateOrder, basis: ['given', 'shown', 'guessed', 'standard'][random(4)] };
    const bytes = Buffer.from(`9${text}.000`);
    const span = [bytes, 1, 1 + text.length, notation];
    out.clear();
    const quick = isPlainPlace(...span) ? text : writeUsualPlace(out, ...span) && out.written().toString();
    if (quick !== false) pairs.push([quick, spellPlace(text, notation, (doubt) => expect.fail(`${text}: ${doubt}`))]);
  }
  // Each readable place starts a range of its own, so two spellings are one place if they find the same.
  const probe = await built(file(), [least], { ranges: kind });
  const places = [...new Set(pairs.flat())].filter((text) => probe.has(text)).map((text) => [text, text]);
  const dictionary = await built(file(), places, { ranges: kind, duplicates: 'first' });
  expect(places.length).toBeGreaterThan(300);
  expect(pairs.filter(([quick, slow]) => dictionary.get(quick) !== dictionary.get(slow))).toEqual([]);
});
