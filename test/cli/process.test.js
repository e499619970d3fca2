import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { build } from 'lookaside';
import { beforeAll, expect, test } from 'vitest';
import { UNIX } from '../support/systems.js';
import { folder, lookaside, start } from './run.js';

const { path, file } = folder();
const KEYS = Array.from({ length: 100_000 }, (_, i) => `key${i}`);
const CSV = `k\n${KEYS.join('\n')}\n`;

beforeAll(() => build(path('d'), KEYS));

test('the exit status is 0, 1 or 2', async () => {
  const lines = [['get', path('d'), 'key1'], ['get', path('d'), 'none'], []];
  const ends = await Promise.all(lines.map((line) => start(line).ended));
  expect(ends.map(({ status }) => status)).toEqual([0, 1, 2]);
});

test('get with no flags, which has a program of its own, does as it does among the others', async () => {
  for (const rest of [
    [path('d'), 'key1', ' key2', 'none'],
    [path('absent'), 'a'],
    [file('junk', 'junk'), 'a'],
  ]) {
    const child = start(['get', ...rest]);
    const out = (await child.stdout.toArray()).join('');
    expect({ ...(await child.ended), out }).toEqual(await lookaside(['get', ...rest]));
  }
});

test.each([
  ['dump', () => ['dump', path('d')]],
  [
    'enrich',
    () => ['enrich', file('a.csv', CSV), '--dict', path('d'), '--on', 'k', '--match', 'fuzzy', '--threads', '2'],
  ],
])('%s ends quietly when its reader leaves', async (_, args) => {
  const child = start(args());
  let length = 0;
  // Leaving the loop closes the pipe.
  for await (const piece of child.stdout) {
    length += piece.length;
    if (length > 1000) break;
  }
  expect(await child.ended).toEqual({ status: 0, err: '' });
});

test.each([
  ['get', ['get'], [], 'key1\n', 'key1\ttrue\n'],
  ['enrich', ['enrich', '--dict'], ['--on', 'k'], '{"k":"key1"}\n', '{"k":"key1","d":true}\n'],
])('%s answers a line while its input stays open', async (_, before, after, line, answer) => {
  const child = start([...before, path('d'), ...after]);
  for (let round = 0; round < 2; round++) {
    child.stdin.write(line);
    expect(String(await once(child.stdout, 'data'))).toBe(answer);
  }
  child.stdin.end();
  expect((await child.ended).status).toBe(0);
});

test('a fault ends enrich even though its input stays open', async () => {
  const child = start(['enrich', '--dict', path('d'), '--on', 'k', '--match', 'fuzzy', '--threads', '2']);
  child.stdout.resume();
  child.stdin.write(`${CSV.slice(0, 200_000)}\na,b\n`);
  expect(await child.ended).toEqual({ status: 1, err: expect.stringContaining('the row has 2 cells') });
});

test.runIf(UNIX).each([
  ['build', 'SIGINT', () => ['--key', 'k', '--memory', '64K']],
  ['enrich', 'SIGTERM', () => ['--dict', path('d'), '--on', 'k']],
])('%s, stopped by %s, leaves the old output and nothing else', async (command, signal, flags) => {
  mkdirSync(path(command));
  const child = start([command, '-o', file(`${command}/out`, 'old'), ...flags()]);
  // More than a pipe holds, so the command is at work by the time this has been taken.
  await new Promise((resolve) => child.stdin.write(CSV, resolve));
  child.kill(signal);
  expect(await child.ended).toEqual({ status: signal, err: '' });
  expect([readdirSync(path(command)), readFileSync(path(`${command}/out`), 'utf8')]).toEqual([['out'], 'old']);
});
