import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { renameSync, writeFileSync } from 'node:fs';
import { build } from 'lookaside';
import { expect, onTestFinished, test } from 'vitest';
import { scratch } from '../support/scratch.js';
import { UNIX } from '../support/systems.js';
import { node, root } from './support.js';

const file = scratch();
const patiently = { timeout: 30_000 };

test('the demo finds most of the misspelt towns, links records, and credits its data', async () => {
  const { stdout, stderr } = await node(['examples/demo.js']);
  const [, matched, intended] = /Matched +([\d.]+)% .* ([\d.]+)%/.exec(stdout);
  expect(Number(matched)).toBeGreaterThan(95);
  expect(Number(intended)).toBeGreaterThan(85);
  const [, linked, right] = /Linked +([\d,]+) records, ([\d,]+)/.exec(stdout).map((n) => Number(n.replace(',', '')));
  expect(right).toBeGreaterThan(Math.max(850, 0.95 * linked));
  expect(stdout).toMatch(/orders a second.*mapped once.*GeoNames/s);
  expect(stderr).toBe('');
});

test('the autocomplete server forgives typos, follows rebuilds and survives a bad file', async () => {
  const path = file();
  const publish = (...keys) =>
    build(
      path,
      keys.map((key, weight) => ({ key, weight })),
      { fold: ['case', 'accents'] },
    );
  await publish('Krasnodar', 'Kraków', 'Oslo');
  const server = spawn(process.execPath, ['examples/autocomplete-server.js', path, '0'], { cwd: root });
  onTestFinished(() => server.kill('SIGKILL'));
  let log = '';
  for (const stream of [server.stdout, server.stderr]) {
    stream.on('data', (text) => {
      log += text;
    });
  }
  await expect.poll(() => log, patiently).toMatch(/Listening on .*\n/);
  const [origin] = /http:\/\/127\.0\.0\.1:\d+/.exec(log);
  const suggest = async (query) => (await (await fetch(`${origin}/complete?${query}`)).json()).map(({ key }) => key);

  expect(await suggest('q=kra')).toEqual(['Kraków', 'Krasnodar']);
  expect(await suggest('q=karko&limit=1')).toEqual(['Kraków']);
  for (const [target, status] of Object.entries({ '/': 404, '/complete': 400, '/complete?q=a&limit=x': 400 })) {
    expect((await fetch(origin + target)).status).toBe(status);
  }

  await publish('Kraljevo');
  await expect.poll(() => suggest('q=kra'), patiently).toEqual(['Kraljevo']);
  writeFileSync(file('junk'), 'This is no dictionary.');
  renameSync(file('junk'), path);
  await expect.poll(() => log, patiently).toContain('Kept the old dictionary');
  expect(await suggest('q=kra')).toEqual(['Kraljevo']);

  server.kill('SIGTERM');
  expect(await once(server, 'exit')).toEqual(UNIX ? [0, null] : [null, 'SIGTERM']);
});
