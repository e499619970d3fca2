import { build } from 'lookaside';
import { beforeAll, expect, test } from 'vitest';
import { folder, lookaside, parseLines } from '../cli/run.js';

const { path } = folder();
const [towns, rates] = [path('towns.dict'), path('rates.dict')];

beforeAll(async () => {
  const places = [
    [['PL', 'Kraków'], 1],
    [['DE', 'Krakow'], 2],
    [['a\tb', ''], 3],
  ];
  await build(towns, places);
  const entries = [
    { key: ['EUR', '2024-01-01'], to: new Date('2024-06-30T12:00Z'), value: 4.3 },
    { key: ['USD', new Date(0)], value: 3.9, weight: 2 },
  ];
  await build(rates, entries, { ranges: 'date' });
});

test('queries take their parts with tabs between, and print them so', async () => {
  expect(await lookaside(['get', towns, 'PL\tKraków'])).toEqual({ status: 0, out: '1\n', err: '' });
  expect((await lookaside(['get', towns], 'DE\tKrakow\n PL \t Krako\u0301w\n')).out).toBe(
    'DE\tKrakow\t2\n PL \t Krako\u0301w\t1\n',
  );
  expect((await lookaside(['fuzzy', towns, 'PL\tKrakow'])).out).toBe('PL\tKraków\t1\t0\t1\n');
  expect((await lookaside(['extract', towns, 'DE\tto\tKrakow'])).out).toBe('3\t9\tDE\tKrakow\t0\t0\t2\n');
  expect((await lookaside(['get', towns, '--hex', '610962\t'])).out).toBe('3\n');
  expect(parseLines((await lookaside(['complete', towns, 'DE\t', '--json'])).out)).toEqual([
    { query: 'DE\t', matches: [{ key: ['DE', 'Krakow'], value: 2, weight: 0, distance: 0 }] },
  ]);
});

test.each(['PL Kraków', 'PL\tKraków\t'])('%j has the wrong number of parts', async (query) => {
  const { status, err } = await lookaside(['get', towns, query]);
  expect(status).not.toBe(0);
  expect(err).toMatch(/the dictionary's keys have 2. Put one tab/);
});

test('get finds the range of a point, and counts the points that it cannot read', async () => {
  const { status, out, err } = await lookaside(['get', rates], 'EUR\t15 Mar 2024\nEUR\t2025-01-01\nUSD\t01/02/2024\n');
  expect({ status, out }).toEqual({ status: 1, out: 'EUR\t15 Mar 2024\t4.3\n' });
  expect(err).toMatch(/and 1 other\.\n1 point could not be read\./);
  expect((await lookaside(['fuzzy', rates, 'EUR\t2024'])).err).toMatch(/holds ranges/);
});

test('dump, info and verify know both', async () => {
  expect(parseLines((await lookaside(['dump', towns, '--prefix', 'PL\t'])).out)).toEqual([
    { key: ['PL', 'Kraków'], value: 1, weight: 0 },
  ]);
  expect(parseLines((await lookaside(['dump', rates])).out)).toEqual([
    { key: ['EUR', '2024-01-01'], to: { $date: '2024-06-30T12:00:00.000Z' }, value: 4.3, weight: 0 },
    { key: ['USD', { $date: '1970-01-01T00:00:00.000Z' }], value: 3.9, weight: 2 },
  ]);
  expect((await lookaside(['info', rates])).out).toMatch(/^key parts {3}2\nranges {6}date$/m);
  expect(JSON.parse((await lookaside(['info', rates, '--json'])).out)).toMatchObject({ keyParts: 2, ranges: 'date' });
  expect((await lookaside(['verify', rates])).out).toMatch(/OK, 2 entries/);
});

test.each([
  [towns, []],
  [rates, ['--ranges', 'date']],
])('a dump restores, and a merge keeps, every entry: %#', async (source, flags) => {
  const { out } = await lookaside(['dump', source]);
  const [restored, merged] = [path(), path()];
  expect((await lookaside(['build', '--format', 'dump', '-o', restored, ...flags], out)).status).toBe(0);
  expect((await lookaside(['merge', source, '-o', merged])).status).toBe(0);
  for (const copy of [restored, merged]) expect((await lookaside(['dump', copy])).out).toBe(out);
});
