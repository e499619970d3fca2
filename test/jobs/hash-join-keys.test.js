/** `hashJoin` on keys of several parts, on ranges, and on large values. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import fc from 'fast-check';
import { build, open } from 'lookaside';
import { hashJoin, sideInput } from 'lookaside/jobs';
import { expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { inProject, runScript, scriptArguments } from '../support/process.js';
import { scratch } from '../support/scratch.js';
import { KILLED } from '../support/systems.js';
import { check, collect, counting } from './model.js';

const file = scratch();
const HOWS = ['inner', 'left', 'full', 'semi', 'anti'];

/** The rows of a join in which `match` picks each key's entry, with those of the unmatched entries in any order. */
async function expectJoins(pairs, entries, options, match) {
  const side = await sideInput(entries, options);
  const matches = pairs.map(([key]) => match(key));
  const left = pairs.map(([key, value], i) => [key, [value, matches[i]?.value]]);
  const rest = entries.filter((entry) => !matches.includes(entry)).map(({ key, value }) => [key, [undefined, value]]);
  const [inner, outer, full, semi, anti] = await Promise.all(
    HOWS.map((how) => collect(hashJoin(pairs, side, { how }))),
  );
  side.close();
  expect([inner, outer]).toEqual([left.filter((_, i) => matches[i]), left]);
  expect([semi, anti]).toEqual([pairs.filter((_, i) => matches[i]), pairs.filter((_, i) => !matches[i])]);
  expect([full.slice(0, left.length), new Set(full.slice(left.length))]).toEqual([left, new Set(rest)]);
}

test('joins on keys of several parts, whatever those hold', async () => {
  const key = fc.array(fc.constantFrom('', 'a', 'a\0', '\0', '\x01', 'ż'), { minLength: 2, maxLength: 2 });
  const keys = fc.uniqueArray(key, { selector: JSON.stringify });
  const property = fc.asyncProperty(fc.array(fc.tuple(key, fc.nat())), keys, (pairs, built) => {
    const entries = built.map((each, value) => ({ key: each, value }));
    return expectJoins(pairs, entries, {}, ([a, b]) => entries.find(({ key }) => key[0] === a && key[1] === b));
  });
  await check(property, 15);
});

test('joins points with the innermost of the ranges that hold them', async () => {
  const entries = [
    { key: ['PL', 0], to: 100, value: 'wide' },
    { key: ['PL', 10], to: 20, value: 'narrow' },
    { key: ['PL', 50], to: 60, value: 'unused' },
    { key: ['DE', 10], value: 'endless' },
  ];
  const points = [
    ['PL', 15],
    ['PL', '30'],
    ['PL', 101n],
    ['DE', 1e9],
    ['DE', 'no number'],
  ];
  const found = [entries[1], entries[0], undefined, entries[3], undefined];
  const pairs = points.map((point, n) => [point, n]);
  await expectJoins(pairs, entries, { ranges: 'number' }, (point) => found[points.indexOf(point)]);
});

test('names a row whose key has the wrong number of parts', async () => {
  const side = await sideInput([[['PL', 'Kraków'], 1]]);
  const pairs = [
    [['PL', 'Kraków'], 1],
    ['Kraków', 2],
  ];
  await expect(collect(hashJoin(pairs, side))).rejects.toEqual(failure('BAD_INPUT', /row 2: .*array of 2 parts/));
  side.close();
});

test('joins values of any size, in order', async () => {
  const entries = [...counting(40, (n) => ({ key: `${n}`, value: `${n}`.padEnd(n % 5 ? n : 10_000 * n, '.') }))];
  const pairs = [...counting(600, (n) => [`${(n * 7) % 53}`, n])].filter(([key]) => key !== '3');
  await expectJoins(pairs, entries, {}, (key) => entries[key]);
});

test('holds one large group at a time, and for semi and anti none', async () => {
  const path = file();
  const group = counting(20_000, (n) => ['k', { n, name: `name ${n}` }]);
  await build(path, [...group, ['huge', 'x'.repeat(20_000_000)]], { duplicates: 'collect' });
  const source = `
    import { open } from 'lookaside';
    import { hashJoin } from 'lookaside/jobs';
    const side = open(process.argv[1]);
    async function heldAtFirstRow(key, how) {
      const used = () => gc() ?? process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers;
      const before = used();
      for await (const _ of hashJoin([...Array(255).fill([key, 0]), ['none', 0]], side, { how })) return used() - before;
    }
    const held = [await heldAtFirstRow('huge', 'semi'), await heldAtFirstRow('huge', 'anti'), await heldAtFirstRow('k', 'inner')];
    console.log(JSON.stringify(held.map((bytes) => bytes / 1e6)));`;
  const [semi, anti, inner] = runScript(source, [path]);
  expect(Math.max(semi, anti)).toBeLessThan(1);
  expect(inner).toBeLessThan(10);
});

test('the next full join removes the temporary dictionary of one that was killed', async () => {
  const [path, tmpDir] = [file(), file()];
  mkdirSync(tmpDir);
  await build(path, ['a', 'b']);
  const source = `
    import { open } from 'lookaside';
    import { hashJoin } from 'lookaside/jobs';
    const [, path, tmpDir] = process.argv;
    for await (const _ of hashJoin([], open(path), { how: 'full', tmpDir })) process.kill(process.pid, 'SIGKILL');`;
  expect(await once(spawn(process.execPath, scriptArguments(source, path, tmpDir), inProject), 'exit')).toEqual(KILLED);
  expect(await collect(hashJoin([], open(path), { how: 'full', tmpDir }))).toHaveLength(2);
  expect(readdirSync(tmpDir)).toEqual([]);
});
