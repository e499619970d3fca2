import { chmodSync, lstatSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { build } from 'lookaside';
import { beforeAll, expect, test } from 'vitest';
import { UNIX } from '../support/systems.js';
import { folder, lookaside } from './run.js';

const { path, file } = folder();
const enrich = (input, ...flags) => lookaside(['enrich', input, '--dict', path('c.dict'), '--on', 'k', ...flags]);

beforeAll(() => build(path('c.dict'), [['é', 'yes']]));

test.runIf(UNIX)('-o may name the input, through a link, and keeps its permissions', async () => {
  chmodSync(file('own.csv', 'k\né\n'), 0o660);
  symlinkSync(path('own.csv'), path('link.csv'));
  expect(await enrich(path('own.csv'), '-o', path('link.csv'))).toMatchObject({ status: 0, out: '' });
  expect(readFileSync(path('own.csv'), 'utf8')).toBe('k,c\né,yes\n');
  expect([statSync(path('own.csv')).mode & 0o777, lstatSync(path('link.csv')).isSymbolicLink()]).toEqual([0o660, true]);
});

test('a gzipped input stays gzipped', async () => {
  await enrich(file('a.csv.gz', gzipSync('k\né\n')), '-o', path('a.csv.gz'));
  expect(gunzipSync(readFileSync(path('a.csv.gz'))).toString()).toBe('k,c\né,yes\n');
});

test('a late failure leaves the old file, and nothing else', async () => {
  mkdirSync(path('failing'));
  const content = `k,n\n${'x,1\n'.repeat(200_000)}"open`;
  const input = file('failing/a.csv', content);
  expect((await enrich(input, '-o', input)).err).toContain('line 200002');
  expect([readdirSync(path('failing')), readFileSync(input, 'utf8') === content]).toEqual([['a.csv'], true]);
});

test('a code page that shows only late still gets its byte-order mark, or a warning', async () => {
  const input = file('late.csv', Buffer.from(`k\n${'plain\n'.repeat(200_000)}é\n`, 'latin1'));
  await enrich(input, '-o', path('late-out.csv'));
  expect(readFileSync(path('late-out.csv'), 'utf8') === `\ufeffk,c\n${'plain,\n'.repeat(200_000)}é,yes\n`).toBe(true);
  expect((await enrich(input)).err).toContain('pass --bom');
});

test('a folder that is not there is named', async () => {
  const result = await enrich(file('a.csv', 'k\n'), '-o', path('nowhere/out.csv'));
  expect(result).toMatchObject({ status: 1, err: expect.stringMatching(/Cannot write .*nowhere.out\.csv/) });
});

test('control characters reach a pipe, and are escaped for a terminal', async () => {
  const value = 'é\x1b]0;title\x07\u009b2J\r';
  await build(path('escapes.dict'), [['a', { [value]: value }]]);
  await build(path('text.dict'), [['a', value]]);
  for (const args of [
    ['get', path('text.dict'), 'a'],
    ['info', path('escapes.dict')],
    ['enrich', file('a.csv', 'k\na\n'), '--dict', path('text.dict')],
  ]) {
    expect((await lookaside(args)).out).toContain(value);
    expect((await lookaside(args, '', { screen: true })).out).toContain('é\\u001b]0;title\\u0007\\u009b2J');
  }
});
