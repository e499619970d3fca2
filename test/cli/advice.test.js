import { build } from 'lookaside';
import { beforeAll, describe, expect, test } from 'vitest';
import { folder, lookaside } from './run.js';

const { path, file } = folder();
const KEYS = ['Kraków', 'Łódź', 'Zürich', 'New York', 'San José', '00123', '00456', '789', 'AB12C', 'Zhodino'];

describe.each([0, 25_000])('with %i other keys, the summary says why few rows match', (others) => {
  beforeAll(() => build(path(`${others}.dict`), [...KEYS, ...Array.from({ length: others }, (_, i) => `filler ${i}`)]));

  test.each([
    ['KRAKÓW,1\nnew york,2', 'such as "KRAKÓW", would match if the dictionary were built with --fold case.'],
    ['Krakow,1\nZurich,2', '--fold accents.'],
    ['krakow,1\nZURICH,2', '--fold case,accents.'],
    ['New\u00a0York,1\nSan  José,2', 'no-break spaces'],
    ['123,1\n456,2\n789.0,3', '--fold zeros'],
    ['ＡＢ１２Ｃ,1', '--fold width.'],
    ['AB-12-C,1', '--fold punctuation.'],
    ['Жодино,1', '--fold script'],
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

test('codes that start with keys, but for their punctuation, are pointed to a match by prefix', async () => {
  const args = ['enrich', '--dict', file('makers.csv', 'k,v\n0A1B2C,1\n'), '--on', 'q'];
  expect((await lookaside(args, 'q\n0A:1B:2C:00:00:01\n')).err).toContain('--match prefix and --fold punctuation');
});

test.each([
  ['0A1B2C', '0A:1B:2C:00:00:01', 'prefix', 'punctuation'],
  ['01234', '1234.0', 'exact', 'zeros'],
  ['Ольга Жукова', 'Olga Shukova', 'similar', 'script'],
  ['Olga Zhukova', 'Жукова Ольга', 'link', 'script'],
])(
  'among %s, the summary of a miss of %s by %s names the folding %s, which mends it',
  async (key, query, match, fold) => {
    const table = file('table.csv', `k,v\n${key},1\n`);
    const args = ['enrich', '--dict', table, '--on', 'q', '--match', match, '--fold'];
    expect((await lookaside([...args, 'none'], `q\n${query}\n`)).err).toContain(`--fold ${fold}`);
    expect((await lookaside([...args, fold], `q\n${query}\n`)).err).toContain('1 matched');
  },
);
