import { build } from 'lookaside';
import { beforeAll, describe, expect, test } from 'vitest';
import { folder, lookaside } from './run.js';

const { path } = folder();
const KEYS = ['Kraków', 'Łódź', 'Zürich', 'New York', 'San José', '00123', '00456', '789'];

describe.each([0, 25_000])('with %i other keys, the summary says why few rows match', (others) => {
  beforeAll(() => build(path(`${others}.dict`), [...KEYS, ...Array.from({ length: others }, (_, i) => `filler ${i}`)]));

  test.each([
    ['KRAKÓW,1\nnew york,2', 'such as "KRAKÓW", would match if the dictionary were built with --fold case.'],
    ['Krakow,1\nZurich,2', '--fold accents.'],
    ['krakow,1\nZURICH,2', '--fold case,accents.'],
    ['New\u00a0York,1\nSan  José,2', 'no-break spaces'],
    ['123,1\n456,2\n789.0,3', 'leading zeros'],
    ['Kraókw,1\nNew Yrok,2', '--match fuzzy'],
    ['a1,Kraków\nb2,Łódź', 'The column "other"'],
    [',1\n,\nŁódź,3', '2 rows had nothing to look up'],
    ['x-1,1', 'keys look like "00123", and those looked up like "x-1"'],
  ])('%j', async (rows, advice) => {
    const { err } = await lookaside(['enrich', '--dict', path(`${others}.dict`), '--on', 'k'], `k,other\n${rows}\n`);
    expect(err).toContain(advice);
  });

  test('and only counts when most do', async () => {
    const args = ['enrich', '--dict', path(`${others}.dict`), '--on', 'k', '--as', 'city'];
    expect((await lookaside(args, 'k\nKraków\nŁódź\nzürich\n')).err).toBe(
      'city: 3 rows, 2 matched (66.6%), 1 missed.\n',
    );
  });
});
