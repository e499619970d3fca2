import { build } from 'lookaside';
import { expect, test } from 'vitest';
import { openReader } from '../../dist/dictionary/open.js';
import { KeyPacker } from '../../dist/dictionary/packed-keys.js';
import { MODES } from '../../dist/lookup/modes.js';
import { scratch } from '../support/scratch.js';

const file = scratch();

/** The rows of one batch: each as its key, with `=` after one that is tied, or `null`. */
function rowsOf(reader, keys, match = 'exact', ...settings) {
  const packer = new KeyPacker();
  for (const key of keys) packer.add(key);
  return reader.results.map(reader.lookUp(packer, MODES[match].search, ...settings), (key, _, rows, row) =>
    rows.found(row) ? key + (rows.tied(row) ? '=' : '') : null,
  );
}

test.each([1, 3])('in %i shards, a key gets `limit` rows, or fewer and a miss, and ties are marked', async (shards) => {
  const entries = ['Bar', 'BAR', 'Barton', 'Burton', { key: 'Buxton', weight: 1 }, 'B'];
  await build(file(`${shards}`), entries, { shards, fold: ['case'] });
  const reader = openReader(file(`${shards}`));
  expect(rowsOf(reader, ['Borton', 'Barton', 'Buton', undefined], 'fuzzy', 1)).toEqual([
    'Barton=',
    'Barton',
    'Buxton',
    null,
  ]);
  expect(rowsOf(reader, ['Burton', 'xyz', 'Buton'], 'fuzzy', 1, 3)).toEqual([
    ...['Burton', 'Buxton', 'Barton'],
    null,
    ...['Buxton', 'Burton', null],
  ]);
  expect(rowsOf(reader, ['bartons', 'bars'], 'prefix', 0)).toEqual(['Barton', 'BAR=']);
  expect(rowsOf(reader, ['bartons'], 'prefix', 0, Infinity)).toEqual(['Barton', 'BAR=', 'Bar', 'B', null]);
  expect(rowsOf(reader, ['bar', 'Bar', 'BAR', 'b'])).toEqual(['=', '', '', '']);
  reader.close();
});

test('rows with one large value share its bytes', async () => {
  const [a, b] = ['a', 'b'].map((letter) => letter.repeat(100_000));
  await build(file('large'), Object.entries({ a, b }));
  const reader = openReader(file('large'));
  const packer = new KeyPacker();
  for (const key of 'abba'.repeat(50)) packer.add(key);
  for (const match of ['exact', 'fuzzy']) {
    const rows = reader.lookUp(packer, MODES[match].search);
    expect(rows.length).toBeLessThan(210_000);
    expect(reader.results.values(rows).slice(-4)).toEqual([a, b, b, a]);
  }
  reader.close();
});
