// Well-known lookup tables, in the files that their packages ship, built with no flags but those that our messages name.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { debian } from '../../scripts/tools/peers.js';
import { tablesPython } from '../../scripts/tools/python-peers.js';
import { entriesOf, lookaside } from '../cli/run.js';
import { flagsNamedIn } from '../files/support.js';
import { scratch } from '../support/scratch.js';

const path = scratch();

/** Builds as a user would, taking each piece of advice that matters. Gives the flags that it came to, and the entries. */
async function built(file, ...chosen) {
  const flags = [];
  for (let attempt = 0; attempt < 5; attempt++) {
    const { status, err } = await lookaside(['build', file, '-o', path('out'), ...chosen, ...flags]);
    const named = flagsNamedIn(err);
    if (named.length === 0 && status === 0) return { flags: flags.join(' '), entries: entriesOf(path('out')) };
    expect(named.length > 0 || err.includes('Pass --duplicates first'), err).toBe(true);
    flags.push(...(named.length > 0 ? named : ['--duplicates', 'first']));
  }
  throw new Error(`The advice does not end: ${flags.join(' ')}`);
}

const linesOf = (file) =>
  readFileSync(file, 'utf8')
    .replace(/^\ufeff/, '')
    .split(/\r?\n/)
    .filter((line) => line.trim() !== '');

/** The first of each key's rows, as a map to its other cells that are not empty. */
function firstRows(rows) {
  return new Map(
    rows.toReversed().map(([key, ...cells]) => [key.trim(), cells.map((cell) => cell.trim()).filter(Boolean)]),
  );
}

const rowsOf = (entries) => firstRows(entries.map(([key, value]) => [key, ...Object.values(value)]));

test.each([
  ['cities15000.txt', '--no-header'],
  ['admin1Codes.txt', '--no-header'],
  ['countryInfo.txt', '--comment # --no-header'],
])("GeoNames' %s", async (name, expected) => {
  const file = debian('libtimezonemap-data', `/usr/share/libtimezonemap/ui/${name}`);
  const { flags, entries } = await built(file);
  expect(flags).toBe(expected);
  expect(rowsOf(entries)).toEqual(
    firstRows(
      linesOf(file)
        .filter((line) => line[0] !== '#')
        .map((line) => line.split('\t')),
    ),
  );
});

test.each(['oui.csv', 'mam.csv', 'oui36.csv', 'iab.csv'])("the IEEE's %s", async (name) => {
  const file = debian('ieee-data', `/usr/share/ieee-data/${name}`);
  const rows = parse(readFileSync(file), { from: 2 }).map(([registry, key, ...rest]) => [key, registry, ...rest]);
  expect(rowsOf((await built(file, '--key', 'Assignment')).entries)).toEqual(firstRows(rows));
});

test('the public suffix list', async () => {
  const file = debian('publicsuffix', '/usr/share/publicsuffix/public_suffix_list.dat');
  const { flags, entries } = await built(file);
  expect(flags).toBe('--comment //');
  expect(rowsOf(entries)).toEqual(
    firstRows(
      linesOf(file)
        .filter((line) => !line.startsWith('//'))
        .map((line) => [line]),
    ),
  );
});

test('a Hunspell dictionary', async () => {
  const file = debian('hunspell-en-us', '/usr/share/hunspell/en_US.dic');
  const { flags, entries } = await built(file);
  expect(flags).toMatch(/^--skip 1 --delimiter \/ --no-header/);
  expect(rowsOf(entries)).toEqual(
    firstRows(
      linesOf(file)
        .slice(1)
        .map((line) => line.split('/')),
    ),
  );
});

test("SymSpell's frequencies", async () => {
  const script = 'import symspellpy; print(symspellpy.__path__[0], end="")';
  const file = `${execFileSync(tablesPython(), ['-c', script])}/frequency_dictionary_en_82_765.txt`;
  const { flags, entries } = await built(file);
  expect(flags).toBe('--delimiter space --no-header --weight 2');
  expect(firstRows(entries.map(([key, , weight]) => [key, String(weight)]))).toEqual(
    firstRows(linesOf(file).map((line) => line.split(' '))),
  );
});

test('the services of netbase', async () => {
  const file = debian('netbase', '/etc/services');
  const { flags, entries } = await built(file);
  const lines = linesOf(file).map((line) => line.replace(/#.*/, '').trim());
  expect(flags).toBe('--comment # --delimiter whitespace --no-header --duplicates first');
  expect(rowsOf(entries)).toEqual(firstRows(lines.filter(Boolean).map((line) => line.split(/\s+/))));
});
