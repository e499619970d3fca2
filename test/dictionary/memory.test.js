import { rmSync, writeFileSync } from 'node:fs';
import { build, open } from 'lookaside';
import { beforeAll, expect, test } from 'vitest';
import { KINDS } from '../support/dictionaries.js';
import { runScript } from '../support/process.js';
import { scratch } from '../support/scratch.js';
import { evict, LINUX } from '../support/systems.js';

const file = scratch();
const textOf = (n) => `${n}`.padStart(40, 'v');
const PRELUDE = `
  import fs from 'node:fs';
  import { open } from 'lookaside';
  const [, path, other] = process.argv;
  const print = (result) => console.log(JSON.stringify(result));`;

beforeAll(async () => {
  const pairs = (value) => Array.from({ length: 1000 }, (_, n) => [`${n}`, value(n)]);
  await build(file('strings'), pairs(textOf));
  await build(
    file('objects'),
    pairs((n) => ({ text: textOf(n) })),
  );
});

test.runIf(LINUX)('10,000 opens and closes, and as many failed opens, leave no descriptor or mapping', () => {
  writeFileSync(file('junk'), 'not a dictionary');
  const source = `${PRELUDE}
    const held = () => [fs.readdirSync('/proc/self/fd').length, fs.readFileSync('/proc/self/maps', 'utf8').includes(path.slice(0, -7))];
    const before = held();
    let failures = 0;
    for (let i = 0; i < 10_000; i++) {
      open(path).close();
      try { open(other); } catch { failures++; }
    }
    print({ before, after: held(), failures });`;
  const { before, after, failures } = runScript(source, [file('strings'), file('junk')]);
  expect({ after, failures }).toEqual({ after: before, failures: 10_000 });
});

test('a million abandoned iterators in one synchronous loop take level memory', () => {
  const source = `${PRELUDE}
    const dictionary = open(path);
    const abandon = (count) => {
      for (let i = 0; i < count; i++) dictionary.entries().next();
      return process.memoryUsage.rss();
    };
    const settled = abandon(200_000);
    print(abandon(800_000) - settled);`;
  expect(runScript(source, [file('strings')])).toBeLessThan(30e6);
});

test.each(['strings', 'objects'])('a string kept from a batch of %s does not keep the batch', (name) => {
  const source = `${PRELUDE}
    const dictionary = open(path);
    const keys = Array.from({ length: 32 }, (_, n) => String(n));
    const used = () => (gc(), process.memoryUsage().heapUsed + process.memoryUsage().external);
    const before = used();
    const kept = Array.from({ length: 100_000 }, () => dictionary.getMany(keys).map((value) => value.text ?? value)[7]);
    print((used() - before) / kept.length);`;
  // The string takes 56 bytes and its place in the array 8. The batch would take over 1,200.
  expect(runScript(source, [file(name)])).toBeLessThan(100);
});

test.runIf(LINUX).each(KINDS)(
  'an evicted %s file gives the same answers, reads little, and can be warmed',
  async (kind) => {
    // Beside the project, because the system's temporary folder may be memory, from which nothing can be evicted.
    const path = new URL(`../../build/evicted-${process.pid}.dict`, import.meta.url).pathname;
    await build(
      path,
      Array.from({ length: 40_000 }, (_, n) => [`${n}`, textOf(n).repeat(25)]),
      { kind },
    );
    evict(path);
    const dictionary = open(path);
    rmSync(path);
    const numbers = Array.from({ length: 700 }, (_, n) => n * 67);
    expect(dictionary.getMany(numbers.map(String))).toEqual(
      numbers.map((n) => (n < 40_000 ? textOf(n).repeat(25) : undefined)),
    );
    expect(dictionary.residency()).toBeLessThan(0.25);
    await dictionary.warm();
    expect(dictionary.residency()).toBeGreaterThan(0.9);
    dictionary.close();
  },
);
